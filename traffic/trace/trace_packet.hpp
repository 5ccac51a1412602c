#pragma once

#include <cstdint>
#include <functional>
#include <optional>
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
};

/// Anything longer is taken for damage.
inline constexpr std::uint32_t longest_packet_bytes = 1U << 24;

/// A time in windows or slots, rounded down. One that is on a boundary but for rounding error, as
/// 0.03 s is with windows of 0.01 s, belongs to the later interval.
[[nodiscard]] inline std::uint64_t whole_intervals(long double time) {
    return static_cast<std::uint64_t>(time + 1e-6L);
}

/// Takes a whole sentence that starts with the file's name.
using warning_sink = std::function<void(const std::string&)>;

/// One file format: its packets in the file's order, with times from any origin.
class trace_format {
public:
    virtual ~trace_format() = default;

    /// Nothing at the end, after which it is not called again. Damage throws std::invalid_argument.
    virtual std::optional<trace_packet> next() = 0;
    /// For the start of a message: "FILE:LINE" or "FILE: packet N".
    [[nodiscard]] virtual std::string locate(std::uint64_t place) const = 0;
};

}  // namespace crosspoint::traffic
