#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <string_view>
#include <vector>

/// What a switch with a valid/ready stream at each port owes its sources and sinks.
///
/// A *beat* is one word on a stream. It is *offered* while valid is high, and moves in a cycle in
/// which ready is high too. A *packet* is the beats up to one with `last`, all for one output. A
/// *flow* is the beats from one input to one output.
namespace crosspoint::designs {

enum class switch_property {
    delivered_once,
    data_intact,
    right_output,
    flow_order,
    output_stable,
    deadlock_free,
    packets_whole,
    starvation_free,
    fair,
};

inline constexpr std::array<std::string_view, 9> switch_property_names{
    "delivered-once", "data-intact",   "right-output",    "flow-order", "output-stable",
    "deadlock-free",  "packets-whole", "starvation-free", "fair"};

using switch_property_set = std::bitset<switch_property_names.size()>;

constexpr std::size_t index_of(switch_property which) {
    return static_cast<std::size_t>(which);
}

struct switch_terms {
    unsigned inputs = 1;
    unsigned outputs = 1;

    unsigned data_bits = 0;  ///< Of one beat; 0 without data. Known once the design is wired.
    bool has_in_last = false;
    bool has_out_last = false;
    /// Without it the switch holds nothing: a beat leaves in the cycle in which it is accepted.
    bool has_out_valid = true;
    bool has_out_ready = true;
    bool can_reset = true;

    switch_property_set promises{};
    std::uint64_t stated_max_wait = 0;  ///< In packets that go first; 0 if the file states none.
    std::vector<unsigned> weights{};    ///< The promised shares; empty if they are equal.
    unsigned max_packet = 300;          ///< The longest packet that is sent, in beats.
    /// A switch whose sinks are ready is stuck if nothing moves for longer than this, in cycles.
    std::uint64_t max_latency = 10'000;

    /// The promises, and those of the other properties that these pins can show.
    [[nodiscard]] switch_property_set properties() const;
    /// A limit that a design which picks at random exceeds with probability below e^-32.
    [[nodiscard]] std::uint64_t loose_max_wait() const;
    [[nodiscard]] std::uint64_t max_wait() const {
        return stated_max_wait != 0 ? stated_max_wait : loose_max_wait();
    }
};

}  // namespace crosspoint::designs
