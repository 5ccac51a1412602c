#include "traffic/unslotted/packet_lengths.hpp"

#include <algorithm>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/uniform_01.hpp>
#include <charconv>
#include <cmath>
#include <stdexcept>

#include "support/text/unicode.hpp"

namespace crosspoint::traffic {
namespace {

// Reads a number and the character after it, which is 0 at the end of the text.
bool read_number(std::string_view& text, double& number, char& follower) {
    const auto [end, error] =
        std::from_chars(text.data(), text.data() + text.size(), number, std::chars_format::fixed);
    text.remove_prefix(end - text.data());
    follower = text.empty() ? '\0' : text.front();
    if (!text.empty()) text.remove_prefix(1);
    return error == std::errc{};
}

}  // namespace

packet_lengths::packet_lengths(const std::vector<part>& mix) {
    double weights = 0;
    double sizes = 0;
    for (const auto& [size, weight] : mix) {
        if (!(size >= 0 && weight >= 0))
            throw std::invalid_argument("has a weight or size that is negative, or no number");
        sizes += weight * size;
        cumulative_.push_back(weights += weight);
    }
    if (sizes <= 0 || !std::isfinite(sizes))
        throw std::invalid_argument("needs a mean that is above 0 and finite");
    for (const part& each : mix) lengths_.push_back(each.size * weights / sizes);
    for (double& share : cumulative_) share /= weights;
}

packet_lengths packet_lengths::parse(std::string_view text) {
    if (text == "exponential") return {};
    if (text == "fixed") return packet_lengths({part{1, 1}});
    if (text == "imix") return packet_lengths({{40, 7}, {576, 4}, {1500, 1}});

    std::vector<part> mix;
    std::string_view rest = text;
    for (char follower = '+'; follower != '\0';) {
        part& next = mix.emplace_back();
        if (read_number(rest, next.weight, follower) && follower == 'x' &&
            read_number(rest, next.size, follower) && (follower == '+' || follower == '\0'))
            continue;
        throw std::invalid_argument(
            "must be exponential, fixed, imix, or weights times sizes such as 7x40+4x576+1x1500, "
            "not " +
            support::in_quotes(text));
    }
    packet_lengths parsed(mix);
    // Beyond this, what sets the mean is never drawn, and the rest lasts under a tick of the clock.
    constexpr double longest = 1e6;
    if (!std::all_of(parsed.lengths_.begin(), parsed.lengths_.end(),
                     [](double length) { return length <= longest; }))
        throw std::invalid_argument("has a size of over a million times its mean");
    return parsed;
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
