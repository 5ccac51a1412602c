#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace crosspoint::traffic {

/// The earliest of a fixed number of timers, as a tournament tree. Unlike a heap it moves a timer
/// without a branch that depends on the times, which no predictor could guess.
class earliest {
public:
    static constexpr std::uint64_t never = ~std::uint64_t{0};

    /// Every timer starts at `never`.
    explicit earliest(unsigned timers) : leaves_(std::bit_ceil(timers)), nodes_(2 * leaves_) {}

    [[nodiscard]] std::uint64_t time() const { return nodes_[1].time; }
    [[nodiscard]] unsigned timer() const { return static_cast<unsigned>(nodes_[1].timer); }

    void set(unsigned timer, std::uint64_t time) {
        node best{time, timer};
        for (std::size_t at = leaves_ + timer; at > 1; at /= 2) {
            nodes_[at] = best;
            const node rival = nodes_[at ^ 1];
            const std::uint64_t beaten = std::uint64_t{0} - (rival.time < best.time ? 1 : 0);
            best.timer ^= (best.timer ^ rival.timer) & beaten;
            best.time = rival.time < best.time ? rival.time : best.time;
        }
        nodes_[1] = best;
    }

private:
    struct node {
        std::uint64_t time = never;
        std::uint64_t timer = 0;
    };

    std::size_t leaves_;
    std::vector<node> nodes_;
};

}  // namespace crosspoint::traffic
