#pragma once

#include <crosspoint/tb/result.hpp>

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
    }

    /// Forgets all but what the switch holds now.
    void restart();
    /// Adds `queue_mean` and `queue_max` to each row of `inputs` and `outputs`, and the timelines.
    void report(result& measured) const;

private:
    struct account {
        std::int64_t held = 0;
        std::int64_t peak = 0;
        std::uint64_t changed = 0;
        double area = 0;
    };
    // The most in one step of time: in the switch, at any one input, and for any one output.
    using level = std::array<std::int64_t, 3>;

    void change(unsigned input, unsigned output, std::int64_t by) {
        total_ += by;
        for (account* port : {&ports_[input], &ports_[inputs_ + output]}) {
            port->area += static_cast<double>(port->held) *
                          static_cast<double>(static_cast<std::int64_t>(now_ - port->changed));
            port->changed = now_;
            port->held += by;
        }
    }
    void note_levels(std::uint64_t until);
    [[nodiscard]] level present_level() const;

    unsigned inputs_;
    std::uint64_t unit_;
    std::vector<account> ports_;                    // Inputs, then outputs.
    std::vector<std::array<unsigned, 2>> entered_;  // Their places, since time last moved.
    std::int64_t total_ = 0;
    std::uint64_t now_ = 0;
    std::uint64_t start_ = 0;
    std::vector<level> levels_;
    std::uint64_t step_;
    std::uint64_t charted_until_ = 0;
};

}  // namespace crosspoint::tb
