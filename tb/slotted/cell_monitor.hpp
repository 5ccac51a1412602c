#pragma once

#include <cstdint>
#include <vector>

#include "tb/measure/delay_spread.hpp"
#include "tb/slotted/scoreboard.hpp"
#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// Throughput, delay, loss and queue lengths, for the switch and for each input and output.
/// A delay includes any wait at the source, but the queues are those of the switch alone.
class cell_monitor final : public slot_observer {
public:
    struct parameters {
        double peak_throughput = 1;
        /// Queues that are kept full have a throughput, but no delay or loss.
        bool throughput_only = false;
    };

    /// Reads queue lengths from `board`, which must have seen each slot first.
    cell_monitor(const parameters& given, const scoreboard& board);

    void declare(measurement_plan& plan) override;
    void observe(const slot_events& events) override;
    void collect(batch& into) override;
    void discard_past() override { spread_ = {}; }
    void finish(result& measured) override;

private:
    struct tally {
        std::uint64_t delivered = 0;
        std::uint64_t delay = 0;
    };
    // The sums of one port, or of the whole switch.
    enum sum : std::size_t { delivered, delay, lost, ended, sums_per_port };

    void add_departures(std::uint64_t slot, const rtl::cell_list& departures);
    void add_late(rtl::cell departed, std::uint64_t waited);
    void flush_recent();

    [[nodiscard]] std::vector<metric_plan> flow_metrics(std::size_t first, double scale,
                                                        double ceiling) const;

    parameters given_;
    const scoreboard& board_;
    rtl::switch_size size_;
    std::vector<tally> ports_;  // Inputs, then outputs.
    std::vector<std::uint64_t> losses_;
    histogram delays_;
    delay_spread spread_;
    // Departures with short delays are first counted here, at one addition for each port and bin.
    std::vector<std::uint64_t> recent_ports_;
    std::vector<std::uint32_t> recent_delays_;
    std::uint32_t recent_ = 0;
    rtl::instruction_set best_;
    std::uint64_t slots_ = 0;
    std::uint64_t offered_ = 0;
    std::uint64_t queued_ = 0;
    std::uint64_t waiting_ = 0;
    std::uint64_t squares_now_ = 0;  // The sum over all queues of their length squared.
    double squared_lengths_ = 0;
    std::size_t port_sums_ = 0;
    std::size_t switch_sums_ = 0;
    std::size_t squares_sum_ = 0;
    std::size_t queued_sum_ = 0;
    std::size_t accepted_sum_ = 0;
};

}  // namespace crosspoint::tb
