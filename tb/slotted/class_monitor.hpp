#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "tb/measure/side_series.hpp"
#include "tb/slotted/scoreboard.hpp"
#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// The breakdown `classes`: throughput, delay, loss and the mean queue of each class, and the
/// percentiles of its delay. In an overloaded switch, a class that keeps up still has them all.
class class_monitor final : public slot_observer, public side_series_keeper {
public:
    /// `board` has as many queues for each class.
    class_monitor(unsigned classes, const scoreboard& board, double peak_throughput);

    void declare(measurement_plan& plan) override;
    void observe(const slot_events& events) override;
    void collect(batch& into) override;
    void discard_past() override;
    void finish(result& measured) override;
    void list_series(std::vector<side_series*>& found) override;

private:
    enum sum : std::size_t { delivered = common_sum_count, delay, lost, queued, sums_per_class };

    // Each class is also a small run of its own, with the common sums first.
    struct tally {
        std::array<std::uint64_t, sums_per_class> sums{};
        std::uint64_t inside = 0;
        std::uint64_t present = 0;  // With those at their sources.
        histogram delays;
        side_series batches;
    };

    [[nodiscard]] std::vector<metric_plan> metrics_from(std::size_t first) const;

    const scoreboard& board_;
    double peak_throughput_;
    std::vector<tally> tallies_;
    std::size_t first_sum_ = 0;
    measurement_plan own_plan_;
};

}  // namespace crosspoint::tb
