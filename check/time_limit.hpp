#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>

namespace crosspoint::check {

/// Bounds the wall time of a check, and tells of its progress every few seconds.
class time_limit {
public:
    /// No bound if `seconds` is 0, and no word if `progress` is empty.
    explicit time_limit(double seconds = 0, std::function<void(const std::string&)> progress = {});

    /// Names what the check does next, as in "random requests".
    void begin(std::string stage) { stage_ = std::move(stage); }
    /// Counts a step, and says whether the time is up. It seldom reads the clock.
    bool step() { return ++steps_ % 64 == 0 ? look() : is_up_; }
    [[nodiscard]] bool is_up() const { return is_up_; }
    [[nodiscard]] const std::string& stage() const { return stage_; }

private:
    bool look();

    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    double seconds_;
    std::function<void(const std::string&)> progress_;
    double next_word_seconds_;
    std::string stage_;
    std::uint64_t steps_ = 0;
    bool is_up_ = false;
};

}  // namespace crosspoint::check
