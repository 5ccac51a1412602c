#pragma once

#include <cmath>
#include <cstdint>

namespace crosspoint::rtl {

/// Spreads `speedup` fabric cycles a slot evenly over the slots: 1.5 gives 1, 2, 1, 2. It is at
/// least 1, and counts to the nearest millionth.
class cycle_counter {
public:
    explicit cycle_counter(double speedup)
        : per_slot_(static_cast<std::uint64_t>(std::llround(speedup * unit))) {}

    /// The fabric cycles of the next slot.
    unsigned next_slot() {
        credit_ += per_slot_;
        const auto cycles = static_cast<unsigned>(credit_ / unit);
        credit_ %= unit;
        return cycles;
    }

private:
    static constexpr std::uint64_t unit = 1'000'000;
    std::uint64_t per_slot_;
    std::uint64_t credit_ = 0;
};

}  // namespace crosspoint::rtl
