#pragma once

#include <cstdint>
#include <optional>
#include <vector>

/// The values and parameters of the unslotted switch. They are plain C++.
namespace crosspoint::rtl {

/// Time. Under SystemC a tick is one unit of the kernel's resolution, by default a picosecond.
using tick = std::uint64_t;

/// A packet of mean length on a line of rate 1.
inline constexpr tick ticks_per_transfer = 1'000'000;

/// Rounds a number of ticks from 0 to 2^62.
inline tick nearest_tick(double ticks) {
    return (static_cast<tick>(static_cast<std::int64_t>(2 * ticks)) + 1) / 2;
}

/// A whole packet of the unslotted switch.
struct packet {
    tick arrival = 0;
    tick length = 0;  ///< On a line of rate 1.
    std::uint32_t input = 0;
    std::uint32_t output = 0;
};

/// A packet at the head of its input, asking for its output.
struct packet_request {
    packet head;
    tick since = 0;
};

/// A granted request. It holds its input and one plane of its output from `start` to `end`.
struct packet_transfer : packet_request {
    tick start = 0;
    tick end = 0;   ///< At least one tick after `start`.
    tick sent = 0;  ///< When its last bit leaves the output's buffer on the line.
};

/// Which blocked head an output takes next. Heads blocked together count in round-robin order.
enum class grant_order {
    first_blocked,
    random,
    round_robin,   ///< Input 0 goes first at the start; a granted input goes last.
    last_blocked,  ///< Starves; for showing that a testbench notices.
};

/// Which waiting packet of an input becomes its head. A head stays until it has crossed.
enum class input_order {
    first_come,
    random,
    priority,  ///< The oldest urgent packet, or else the oldest.
};

/// The size, the buffers and the policies of an unslotted switch.
struct packet_switch_config {
    unsigned inputs = 1;
    unsigned outputs = 1;
    std::optional<std::uint32_t> buffer{};  ///< Packets per input, head included, or unlimited.
    /// Packets per output from their grant until they are sent, or unlimited. A full output grants
    /// nothing, so packets are lost only at inputs.
    std::optional<std::uint32_t> output_buffer{};
    unsigned planes = 1;               ///< Packets that an output takes at once.
    double speedup = 1;                ///< Rate of a transfer over its output's line rate; ≥ 1.
    std::vector<double> line_rates{};  ///< One per output. Empty: all 1.
    grant_order order = grant_order::first_blocked;
    std::uint64_t seed = 1;
    input_order within_input = input_order::first_come;
    double urgent_share = 0.5;  ///< Of the packets, drawn at random, under `priority`.
};

}  // namespace crosspoint::rtl
