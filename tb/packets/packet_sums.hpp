#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>

#include "tb/measure/plan.hpp"

namespace crosspoint::traffic {
class replayed_cells;
}

namespace crosspoint::tb {

/// Points to the run's source once that is made, if it replays a trace; else to null.
using replay_link = std::shared_ptr<const traffic::replayed_cells*>;

/// The sums behind two metrics:
///   packet_latency  from the slot in which a packet was offered to the departure of the last of
///                   its cells, over the packets that lost none;
///   packet_loss     the share of packets that lost a cell.
class packet_sums {
public:
    void declare(measurement_plan& plan) {
        first_ = plan.add_sums(sum_count);
        plan.metrics.push_back({"packet_latency", first_ + latency, first_ + whole});
        const auto is_loss = [](const metric_plan& each) { return each.name == "packet_loss"; };
        if (std::any_of(plan.metrics.begin(), plan.metrics.end(), is_loss)) return;
        plan.metrics.push_back({.name = "packet_loss",
                                .numerator = first_ + lost,
                                .denominator = first_ + ended,
                                .ceiling = 1});
    }

    void add(std::uint64_t ended_packets, std::uint64_t whole_packets, std::uint64_t latencies) {
        ended_ += ended_packets;
        whole_ += whole_packets;
        latencies_ += latencies;
    }

    void collect(batch& into) {
        into.sums[first_ + lost] = static_cast<double>(ended_ - whole_);
        into.sums[first_ + ended] = static_cast<double>(std::exchange(ended_, 0));
        into.sums[first_ + whole] = static_cast<double>(std::exchange(whole_, 0));
        into.sums[first_ + latency] = static_cast<double>(std::exchange(latencies_, 0));
    }

private:
    enum sum : std::size_t { ended, whole, lost, latency, sum_count };

    std::size_t first_ = 0;
    std::uint64_t ended_ = 0;
    std::uint64_t whole_ = 0;
    std::uint64_t latencies_ = 0;
};

}  // namespace crosspoint::tb
