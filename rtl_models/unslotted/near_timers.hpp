#pragma once

#include <crosspoint/rtl_models/packet.hpp>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace crosspoint::rtl {

/// Like `support::earliest` at half the work, since a time and its timer share one word. That
/// leaves room only for times near its `epoch`. Later ones all ring early, at `range` after it, and
/// must then be set again in timers of a new epoch.
class near_timers {
public:
    static constexpr tick range = (tick{1} << 52) - 1;

    /// Every timer starts out of range.
    near_timers(unsigned timers, tick epoch)
        : epoch_(epoch),
          leaves_(std::bit_ceil(std::max(timers, 2U))),
          keys_(2 * std::size_t{leaves_}, range << timer_bits) {}

    [[nodiscard]] tick time() const { return epoch_ + (keys_[1] >> timer_bits); }
    [[nodiscard]] unsigned timer() const { return keys_[1] % (1U << timer_bits); }
    [[nodiscard]] bool rings_early() const { return keys_[1] >> timer_bits == range; }

    void set(unsigned timer, tick time) {
        std::uint64_t* const keys = keys_.data();
        std::uint64_t key = std::min(time - epoch_, range) << timer_bits | timer;
        std::size_t at = leaves_ + timer;
        do {
            keys[at] = key;
            key = std::min(key, keys[at ^ 1]);
            at /= 2;
        } while (at != 1);
        keys[1] = key;
    }

private:
    static constexpr unsigned timer_bits = 12;

    tick epoch_;
    unsigned leaves_;
    std::vector<std::uint64_t> keys_;
};

}  // namespace crosspoint::rtl
