#pragma once

#include <crosspoint/rtl_models/packet.hpp>

#include <algorithm>
#include <vector>

#include "rtl_models/unslotted/urgency.hpp"
#include "tb/measure/delay_spread.hpp"
#include "tb/measure/plan.hpp"
#include "tb/unslotted/packet_scoreboard.hpp"

namespace crosspoint::tb {

/// Whether packets can reach an output faster than its line sends them, and so queue there.
bool outruns_lines(const rtl::packet_switch_config& config);

/// The sums behind an unslotted switch's metrics, in all and for each input and output.
class transfer_monitor {
public:
    /// Inputs that are kept full have a throughput and a blocking delay, but no delay or loss.
    transfer_monitor(const rtl::packet_switch_config& config, bool saturated,
                     measurement_plan& plan);

    void offered() { ++offered_; }

    void dropped(const rtl::packet& lost) {
        ++ports_[lost.input].lost;
        ++ports_[inputs_ + lost.output].lost;
    }

    void departed(const rtl::packet_transfer& done) {
        const double delay = to_double(done.end - done.head.arrival);
        const double blocked = to_double(done.start - done.since);
        for (port_tally* port : {&ports_[done.head.input], &ports_[inputs_ + done.head.output]}) {
            port->delivered += 1;
            port->delay += delay;
        }
        times_.longest_delay = std::max(times_.longest_delay, delay);
        times_.delay_squared += delay * delay;
        times_.blocked += blocked;
        times_.blocked_squared += blocked * blocked;
        delays_.add((done.end - done.head.arrival) / histogram_step);
        if (has_priorities() && is_urgent_(done.head)) [[unlikely]] {
            times_.urgent += 1;
            times_.urgent_delay += delay;
        }
        if (line_work_.empty()) return;
        times_.until_sent += to_double(done.sent - done.head.arrival);
        line_work_[done.head.output] += to_double(done.head.length);
    }

    void collect(std::uint64_t time, queue_areas areas, batch& into);

    /// What came before was warm-up.
    void discard_past() { spread_ = {}; }
    [[nodiscard]] const delay_spread& spread() const { return spread_; }

    /// Withdraws `total_delay` if an unlimited output buffer has been given more than its line
    /// sends.
    void finish(rtl::tick now, result& measured) const;

private:
    static constexpr rtl::tick histogram_step = 1000;

    struct port_tally {
        double delivered = 0;
        double delay = 0;
        double lost = 0;
    };
    struct time_tally {
        double delay_squared = 0;
        double blocked = 0;
        double blocked_squared = 0;
        double until_sent = 0;
        double urgent = 0;
        double urgent_delay = 0;
        double longest_delay = 0;
    };

    [[nodiscard]] bool has_priorities() const {
        return config_.within_input == rtl::input_order::priority;
    }

    // Signed integers convert in one instruction.
    static double to_double(rtl::tick time) {
        return static_cast<double>(static_cast<std::int64_t>(time));
    }

    rtl::packet_switch_config config_;
    rtl::urgency is_urgent_;
    unsigned inputs_;
    std::size_t first_sum_;
    std::vector<port_tally> ports_;  // Inputs, then outputs.
    std::vector<double> line_work_;  // Over the whole run; empty if outputs do not queue.
    time_tally times_;
    histogram delays_;
    delay_spread spread_;
    std::uint64_t offered_ = 0;
};

}  // namespace crosspoint::tb
