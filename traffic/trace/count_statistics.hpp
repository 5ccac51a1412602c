#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace crosspoint::traffic {

/// The slope of the variance-time plot, as a Hurst parameter.
struct hurst_estimate {
    double hurst = 0;
    double shortest_block = 0;  ///< The range of the plot that was used, in windows.
    double longest_block = 0;
};

/// Second-order statistics of the numbers of arrivals in successive windows. Time and memory do not
/// grow with the number of empty windows. The window of the last arrival is unfinished, and left
/// out.
class count_statistics {
public:
    /// An arrival in the window with this index, which never decreases.
    void add(std::uint64_t window);

    /// Lag-1 autocorrelation; nothing if there are under 10 windows, or the counts never vary.
    [[nodiscard]] std::optional<double> correlation() const;
    /// By least squares over blocks of 8, 16, 32... windows that hold 16 arrivals or more on
    /// average, and of which there are 32 or more. Nothing unless three block sizes qualify.
    [[nodiscard]] std::optional<hurst_estimate> hurst() const;

private:
    // The blocks of 2^level windows: the open one, and sums over those before it.
    struct level {
        std::uint64_t index = 0;
        double count = 0;
        double sum = 0;
        double squares = 0;

        void close_before(std::uint64_t next);
        [[nodiscard]] double mean() const { return sum / static_cast<double>(index); }
        [[nodiscard]] double scatter() const { return squares - sum * mean(); }
    };

    std::vector<level> levels_{64};
    double first_count_ = 0;
    double previous_count_ = 0;  // Of the window just before the open one.
    double products_ = 0;
};

}  // namespace crosspoint::traffic
