#pragma once

#include <cstddef>
#include <optional>

#include "support/text/table_reader.hpp"
#include "traffic/trace/trace_packet.hpp"

namespace crosspoint::traffic {

/// Where a text trace keeps what, counting columns from 0.
struct trace_columns {
    std::size_t time = 0;
    std::size_t length = 0;
    std::optional<std::size_t> input;
    std::optional<std::size_t> output;
    std::size_t width = 0;  ///< No row has more.
    long double seconds_per_unit = 1;
    long double bytes_per_unit = 1;
};

/// Reads past titles, the header and a row of units, and leaves `table` on the first packet; gives
/// nothing if there is none. Without a header, two columns are time and length, and four are time,
/// input, output and length. Throws std::invalid_argument if the columns are ambiguous.
[[nodiscard]] std::optional<trace_columns> find_trace_columns(support::table_reader& table,
                                                              const warning_sink& warn);

}  // namespace crosspoint::traffic
