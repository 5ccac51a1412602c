#include "traffic/unslotted/packet_lengths.hpp"

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <cmath>

namespace crosspoint::traffic {

packet_lengths::packet_lengths(const size_mix& mix) {
    double weights = 0;
    double sizes = 0;
    for (const auto& [size, weight] : mix) {
        sizes += weight * size;
        cumulative_.push_back(weights += weight);
    }
    for (const size_share& each : mix) lengths_.push_back(each.size * weights / sizes);
    for (double& share : cumulative_) share /= weights;
}

bool packet_lengths::is_fixed() const {
    return !lengths_.empty() && std::all_of(lengths_.begin(), lengths_.end(),
                                            [&](double length) { return length == lengths_[0]; });
}

double packet_lengths::moment(unsigned order) const {
    if (is_exponential()) return std::tgamma(order + 1);
    double sum = 0;
    for (std::size_t index = 0; index < lengths_.size(); ++index) {
        const double share = cumulative_[index] - (index > 0 ? cumulative_[index - 1] : 0);
        sum += share * std::pow(lengths_[index], order);
    }
    return sum;
}

double packet_lengths::draw(random_stream& stream) const {
    if (is_exponential()) return boost::random::exponential_distribution<>()(stream);
    const double point = boost::random::uniform_01<>()(stream);
    return lengths_[std::upper_bound(cumulative_.begin(), cumulative_.end() - 1, point) -
                    cumulative_.begin()];
}

}  // namespace crosspoint::traffic
