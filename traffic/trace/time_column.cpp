#include "traffic/trace/time_column.hpp"

#include <fmt/core.h>

#include "support/text/clock_time.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::traffic {

long double time_column::read_clock(std::string_view text, std::size_t column,
                                    const support::table_reader& table) {
    const std::optional<support::clock_time> time = support::parse_clock_time(text);
    if (!time) {
        throw table.error(fmt::format(
            "the time (column {}) is {}; write seconds, or a date with its year first, as in "
            "2024-01-31 23:59:59.5",
            column + 1, support::in_quotes(text)));
    }
    if (!zone_) zone_ = time->zone;
    if (*zone_ != time->zone) {
        throw table.error(fmt::format(
            "the time zone changes from {} to {}; export the times in seconds or in UTC",
            support::in_quotes(*zone_), support::in_quotes(time->zone)));
    }
    if (time->has_date) {
        // Near 0, a long double keeps the nanoseconds exact enough to find their slot.
        if (is_first_) midnight_ = -time->day_seconds;
        return midnight_ + time->day_seconds + time->seconds;
    }
    constexpr long double day = 86400;
    if (midnight_ + time->seconds < last_clock_ - day / 2) midnight_ += day;
    return last_clock_ = midnight_ + time->seconds;
}

}  // namespace crosspoint::traffic
