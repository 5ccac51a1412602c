#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "support/text/table_reader.hpp"
#include "traffic/trace/column_heading.hpp"
#include "traffic/trace/trace_packet.hpp"

namespace crosspoint::traffic {

/// Where a text trace keeps what, counting columns from 0.
struct trace_columns {
    std::size_t time = 0;
    std::size_t length = 0;
    /// The first of each that is not empty counts: IPv4, then IPv6, then the link's address.
    std::vector<std::size_t> inputs{};
    std::vector<std::size_t> outputs{};
    std::optional<std::size_t> priority{};  ///< Only if the options ask for it.
    column_heading::role priority_role = column_heading::other;

    std::vector<std::string> names{};  ///< One for each column; empty ones without a header.
    std::size_t header_width = 0;      ///< With the empty fields at its end.
    long double seconds_per_unit = 1;
    long double time_origin = 0;  ///< In the column's unit. Less this, no digit is lost in scaling.
    long double bytes_per_unit = 1;
    bool holds_gaps = false;
    bool time_is_settled = false;  ///< It is known whether the column holds times or gaps.
    bool length_is_of_ip = false;  ///< So it is empty for other packets.
    std::vector<std::string> statements{};

    /// Such as "column 2 ('Time')".
    [[nodiscard]] std::string title(std::size_t column) const;
};

/// Reads past titles, the header and a row of units, and leaves `table` on the first packet; gives
/// nothing if there is none. Without a header, two columns are time and length, and four are time,
/// input, output and length. Throws std::invalid_argument if the columns are ambiguous.
[[nodiscard]] std::optional<trace_columns> find_trace_columns(support::table_reader& table,
                                                              const trace_options& options,
                                                              const warning_sink& warn);

}  // namespace crosspoint::traffic
