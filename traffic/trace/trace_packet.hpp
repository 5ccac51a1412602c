#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace crosspoint::traffic {

/// Where a recorded packet came from or went to.
struct endpoint {
    enum class kind : std::uint8_t { unknown, address, port };
    kind is = kind::unknown;
    std::uint32_t value = 0;  ///< The address's hash, or the port's number.

    bool operator==(const endpoint&) const = default;
};

struct trace_packet {
    long double seconds = 0;  ///< Wide enough for nanoseconds since 1970.
    std::uint64_t place = 0;  ///< Its line, or in a capture its number, from 1.
    std::uint32_t bytes = 0;  ///< On the wire.
    endpoint source;
    endpoint destination;
    std::uint8_t traffic_class = 0;  ///< 0, the most urgent, unless `class_from` says otherwise.
};

enum class class_source { none, column, vlan, dscp };

/// For a VLAN priority, or the upper three bits of a DSCP, in which 7 is the most urgent.
[[nodiscard]] inline std::uint8_t class_of_priority(unsigned priority) {
    return static_cast<std::uint8_t>(7 - priority);
}

/// What the user has said about a trace, beyond its name.
struct trace_options {
    std::string columns{};  ///< Such as "gap=Time,length=6"; see `trace-columns` in the manual.
    class_source class_from = class_source::none;
    bool lengths_only = false;  ///< Doubts about times and ports then go unmentioned.
    bool is_in_order = false;   ///< An earlier pass has shown it, so nothing is held for sorting.
};

/// Anything longer is taken for damage.
inline constexpr std::uint32_t longest_packet_bytes = 1U << 24;

/// A time in windows or slots, rounded down. One that is on a boundary but for rounding error, as
/// 0.03 s is with windows of 0.01 s, belongs to the later interval.
[[nodiscard]] inline std::uint64_t whole_intervals(long double time) {
    // By way of a double, since x87 changes its rounding mode to truncate, which is slow.
    const long double late = time + 1e-6L;
    const auto whole = static_cast<std::int64_t>(static_cast<double>(late));
    return whole - (whole > late ? 1 : 0);
}

/// Takes a whole sentence that starts with the file's name.
using warning_sink = std::function<void(const std::string&)>;

}  // namespace crosspoint::traffic
