#pragma once

#include <cmath>
#include <cstdint>

#include "rtl_models/links/readiness.hpp"

namespace crosspoint::rtl {

/// The cells that each output can still take in this slot. Empty if there is no limit.
using room_list = traffic::slot_list<std::uint32_t>;

/// The cycles of a core that runs faster than its lines. It spreads `speedup` cycles a slot evenly
/// over the slots, so 1.5 gives 1, 2, 1, 2, and stalls an output of the core once its room is used.
/// `speedup` is at least 1, and counts to the nearest millionth.
class core_cycles {
public:
    explicit core_cycles(double speedup)
        : per_slot_(static_cast<std::uint64_t>(std::llround(speedup * unit))) {}

    /// Returns the number of cycles in the slot.
    unsigned start_slot(const room_list& room) {
        room_ = room;
        ready_.clear();
        for (unsigned output = 0; output < room_.size(); ++output) {
            if (room_[output] == 0) ready_.stall(output);
        }
        credit_ += per_slot_;
        const auto cycles = static_cast<unsigned>(credit_ / unit);
        credit_ %= unit;
        return cycles;
    }

    /// For the next cycle.
    [[nodiscard]] const readiness& ready() const { return ready_; }

    void end_cycle(const cell_list& crossed) {
        if (room_.empty()) return;
        for (const cell each : crossed) {
            if (--room_.begin()[each.output()] == 0) ready_.stall(each.output());
        }
    }

private:
    static constexpr std::uint64_t unit = 1'000'000;
    std::uint64_t per_slot_;
    std::uint64_t credit_ = 0;
    room_list room_;
    readiness ready_;
};

}  // namespace crosspoint::rtl
