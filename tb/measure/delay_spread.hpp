#pragma once

#include <crosspoint/tb/result.hpp>

#include <algorithm>
#include <cmath>

namespace crosspoint::tb {

/// The longest delay and the standard deviation of delay, without the rounding of a histogram.
class delay_spread {
public:
    void add(double delay, double times = 1) {
        add_sums(times, times * delay, times * delay * delay, delay);
    }
    void add_sums(double count, double sum, double squares, double longest) {
        count_ += count;
        sum_ += sum;
        squares_ += squares;
        longest_ = std::max(longest_, longest);
    }

    /// Adds `delay_max` and `delay_deviation`, if anything was delivered.
    void report(result& measured) const {
        if (count_ == 0) return;
        const double mean = sum_ / count_;
        measured.figures["delay_max"] = longest_;
        measured.figures["delay_deviation"] =
            std::sqrt(std::max(0.0, squares_ / count_ - mean * mean));
    }

private:
    double count_ = 0;
    double sum_ = 0;
    double squares_ = 0;
    double longest_ = 0;
};

}  // namespace crosspoint::tb
