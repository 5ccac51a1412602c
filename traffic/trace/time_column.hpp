#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "support/text/table_reader.hpp"
#include "traffic/trace/trace_columns.hpp"

namespace crosspoint::traffic {

/// Turns the time fields of a text trace, row after row, into seconds from some origin. They are
/// numbers, gaps, dates or times of day, as the first of them is.
class time_column {
public:
    /// `text` is a field of the table's current row.
    long double read(std::string_view text, const trace_columns& columns,
                     const support::table_reader& table) {
        const bool is_clock = zone_ || (is_first_ && text.find(':') != std::string_view::npos);
        const long double seconds =
            is_clock ? read_clock(text, columns.time, table)
                     : (table.number(text, columns.time, "the time") - columns.time_origin) *
                           columns.seconds_per_unit;
        is_first_ = false;
        return columns.holds_gaps ? elapsed_ += seconds : seconds;
    }

    [[nodiscard]] bool is_a_clock() const { return zone_.has_value(); }

private:
    long double read_clock(std::string_view text, std::size_t column,
                           const support::table_reader& table);

    bool is_first_ = true;
    long double elapsed_ = 0;
    std::optional<std::string> zone_;
    long double midnight_ = 0;
    long double last_clock_ = 0;
};

}  // namespace crosspoint::traffic
