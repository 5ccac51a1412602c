#include "check/time_limit.hpp"

#include <fmt/core.h>

#include <utility>

namespace crosspoint::check {
namespace {

constexpr double seconds_between_words = 5;

}  // namespace

time_limit::time_limit(double seconds, std::function<void(const std::string&)> progress)
    : seconds_(seconds),
      progress_(std::move(progress)),
      next_word_seconds_(seconds_between_words) {}

bool time_limit::look() {
    const double passed =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    if (progress_ && passed >= next_word_seconds_) {
        next_word_seconds_ = passed + seconds_between_words;
        progress_(fmt::format("{:.0f} s{}, {} steps: {}", passed,
                              seconds_ > 0 ? fmt::format(" of at most {:g}", seconds_) : "", steps_,
                              stage_));
    }
    is_up_ = seconds_ > 0 && passed >= seconds_;
    return is_up_;
}

}  // namespace crosspoint::check
