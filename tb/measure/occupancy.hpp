#pragma once

#include <crosspoint/tb/result.hpp>
#include <crosspoint/traffic/slot_list.hpp>

#include <array>
#include <cstdint>
#include <vector>

namespace crosspoint::tb {

/// How many cells, or packets, the switch holds from each input and for each output: the mean, the
/// peak, and the course over time. Only what is still there when time moves on counts, so a cell
/// that leaves in the slot of its arrival occupies nothing.
class port_occupancy {
public:
    /// Time counts in ticks, of which `unit` make a slot or a mean transfer time.
    port_occupancy(unsigned inputs, unsigned outputs, std::uint64_t unit);

    void enter(unsigned input, unsigned output) {
        change(input, output, 1);
        entered_.push_back({input, inputs_ + output});
    }
    void leave(unsigned input, unsigned output) { change(input, output, -1); }
    /// Time never goes back.
    void advance_to(std::uint64_t now) {
        if (now == now_) return;
        if (!entered_.empty() || now > charted_until_) note_levels(now);
        now_ = now;
        since_start_ = static_cast<double>(static_cast<std::int64_t>(now - start_));
    }

    /// Forgets all but what the switch holds now.
    void restart();
    /// Adds `queue_mean` and `queue_max` to each row of `inputs` and `outputs`, and the timelines.
    void report(result& measured) const;

private:
    struct account {
        std::int64_t held = 0;
        std::int64_t peak = 0;
        // Less the times at which they entered, plus those at which they left. With `held` times
        // the present it is the area under `held`.
        double times = 0;
    };
    // The most in one step of time: in the switch, at any one input, and for any one output.
    using level = std::array<std::int64_t, 3>;

    void change(unsigned input, unsigned output, std::int64_t by) {
        total_ += by;
        for (account* port : {&ports_[input], &ports_[inputs_ + output]}) {
            port->times -= static_cast<double>(by) * since_start_;
            port->held += by;
        }
    }
    void note_levels(std::uint64_t until);
    [[nodiscard]] level present_level() const;

    unsigned inputs_;
    std::uint64_t unit_;
    std::vector<account> ports_;                           // Inputs, then outputs.
    traffic::slot_list<std::array<unsigned, 2>> entered_;  // Their places, since time last moved.
    std::int64_t total_ = 0;
    std::uint64_t now_ = 0;
    std::uint64_t start_ = 0;
    double since_start_ = 0;
    std::vector<level> levels_;
    std::uint64_t step_;
    std::uint64_t charted_until_ = 0;
};

}  // namespace crosspoint::tb
