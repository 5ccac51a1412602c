#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "support/either.hpp"

namespace crosspoint::support {

/// The earliest of a fixed number of timers, as a tournament tree. Unlike a heap it moves a timer
/// without a branch that depends on the times, which no predictor could guess.
class earliest {
public:
    static constexpr std::uint64_t never = ~std::uint64_t{0};

    /// Every timer starts at `never`.
    explicit earliest(unsigned timers)
        : leaves_(std::bit_ceil(std::max(timers, 2U))),
          times_(2 * leaves_, never),
          timers_(2 * leaves_, 0) {}

    [[nodiscard]] std::uint64_t time() const { return times_[1]; }
    [[nodiscard]] unsigned timer() const { return timers_[1]; }

    void set(unsigned timer, std::uint64_t time) {
        std::uint64_t* const times = times_.data();
        unsigned* const timers = timers_.data();
        std::size_t at = leaves_ + timer;
        do {
            times[at] = time;
            timers[at] = timer;
            keep_earlier(time, timer, times[at ^ 1], timers[at ^ 1]);
            at /= 2;
        } while (at != 1);
        times[1] = time;
        timers[1] = timer;
    }

private:
    static void keep_earlier(std::uint64_t& time, unsigned& timer, const std::uint64_t& rival_time,
                             const unsigned& rival) {
#if defined(__x86_64__)
        // The compiler would make a branch of two choices on one condition.
        asm("cmp %0, %2\n\tcmovb %2, %0\n\tcmovb %3, %1"
            : "+&r"(time), "+r"(timer)
            : "r"(rival_time), "m"(rival)
            : "cc");
#else
        timer = either(rival_time < time, rival, timer);
        time = either(rival_time < time, rival_time, time);
#endif
    }

    std::size_t leaves_;
    std::vector<std::uint64_t> times_;
    std::vector<unsigned> timers_;
};

}  // namespace crosspoint::support
