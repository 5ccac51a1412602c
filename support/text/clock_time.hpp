#pragma once

#include <optional>
#include <string_view>

namespace crosspoint::support {

/// A date and time as capture tools write them: "Nov 14, 2023 22:13:20.5 UTC", ISO 8601 with a T or
/// a space, "2023/318 22:13:20.5" by the day of the year, or the time of day alone. A date that
/// starts with its day or month in figures is none, since its order cannot be told.
struct clock_time {
    long double day_seconds = 0;  ///< From 1970 to the day's start, less any offset in figures.
    long double seconds = 0;      ///< Since the day's start.
    bool has_date = false;
    std::string_view zone{};  ///< A name such as CET, which is not applied.
};

[[nodiscard]] std::optional<clock_time> parse_clock_time(std::string_view written);

}  // namespace crosspoint::support
