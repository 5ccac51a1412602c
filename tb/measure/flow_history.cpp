#include "tb/measure/flow_history.hpp"

#include <utility>

namespace crosspoint::tb {
namespace {

constexpr std::size_t most_followed_flows = 1 << 16;
constexpr double shortest_stretch = 64;

}  // namespace

flow_history::tally& flow_history::tally::operator+=(const tally& other) {
    offered += other.offered;
    delivered += other.delivered;
    lost += other.lost;
    delay += other.delay;
    return *this;
}

flow_history::flow_history(unsigned inputs, unsigned outputs)
    : inputs_(inputs),
      outputs_(outputs),
      has_flows_(std::size_t{inputs} * outputs <= most_followed_flows) {}

void flow_history::watch(bool wanted) {
    if (wanted == is_watched()) return;
    closed_.clear();
    open_ = {};
    length_ = shortest_stretch;
    if (wanted) open_stretch();
}

void flow_history::open_stretch() {
    open_ = {.parts = std::vector<tally>(of_flow(has_flows_ ? inputs_ : 0, 0))};
}

void flow_history::pass(double time) {
    if (!is_watched()) return;
    open_.time += time;
    if (open_.time >= length_) close_stretch();
}

void flow_history::close_stretch() {
    for (unsigned input = 0; has_flows_ && input < inputs_; ++input) {
        for (unsigned output = 0; output < outputs_; ++output) {
            const tally flow = open_.parts[of_flow(input, output)];
            open_.parts[of_input(input)] += flow;
            open_.parts[of_output(output)] += flow;
        }
    }
    closed_.push_back(std::move(open_));
    open_stretch();
    if (closed_.size() < 2 * least_stretches) return;
    for (std::size_t index = 0; index < least_stretches; ++index) {
        stretch merged = std::move(closed_[2 * index]);
        const stretch& second = closed_[2 * index + 1];
        merged.time += second.time;
        for (std::size_t part = 0; part < merged.parts.size(); ++part) {
            merged.parts[part] += second.parts[part];
        }
        closed_[index] = std::move(merged);
    }
    closed_.resize(least_stretches);
    length_ = time() / least_stretches;
}

flow_history::tally flow_history::total(std::size_t part, std::size_t first) const {
    tally sum;
    for (std::size_t index = first; index < closed_.size(); ++index) {
        sum += closed_[index].parts[part];
    }
    return sum;
}

double flow_history::time(std::size_t first) const {
    double sum = 0;
    for (std::size_t index = first; index < closed_.size(); ++index) sum += closed_[index].time;
    return sum;
}

}  // namespace crosspoint::tb
