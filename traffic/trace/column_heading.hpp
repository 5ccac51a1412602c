#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace crosspoint::traffic {

/// What a column's name in a text trace says, whatever its case and punctuation.
struct column_heading {
    enum role : unsigned {
        time,
        gap,  ///< The time since the packet before.
        length,
        input,
        output,
        source,
        destination,
        traffic_class,
        vlan_priority,
        dscp,
        tos,  ///< The byte whose upper six bits are the DSCP.
        other
    };
    role holds = other;
    std::string
        unit{};  ///< As in "time (ms)" or "time_ms", in lower case; empty if none is stated.
    /// Among columns of one role the lowest rank is the best, as ip.src is better than eth.src.
    unsigned rank = 0;
    /// For a length that is not the whole frame's: what it is instead.
    std::string_view caveat{};
};

[[nodiscard]] column_heading read_heading(std::string_view name);

/// A unit as it stands alone in a row of units, without brackets and in lower case.
[[nodiscard]] std::string read_unit(std::string_view text);

/// The size of a unit of time in seconds, or of length in bytes; nothing if it is no such unit.
[[nodiscard]] std::optional<long double> unit_size(column_heading::role quantity,
                                                   std::string_view unit);

}  // namespace crosspoint::traffic
