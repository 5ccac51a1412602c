#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "check/streams/vocabulary.hpp"

/// Stimulus for a switch as data. It says what the sources would like to send, and the bench keeps
/// to the handshake and to the packets. So every script is legal, however it is cut or edited.
namespace crosspoint::check::streams {

/// What a source does in a cycle, unless it still offers an earlier beat.
struct wish {
    static constexpr unsigned goes_on = 0;

    unsigned input = 0;
    unsigned output = 0;  ///< Inside a packet, the first beat's output holds instead.
    /// The beat is the last if its packet is then at least this long; never, with `goes_on`.
    unsigned length = 1;
    std::optional<std::uint64_t> data{};  ///< The input's next tag, unless set.
    bool valid = true;                    ///< If not, the idle pins only change to these values.

    bool operator==(const wish&) const = default;
};

struct moment {
    std::vector<wish> wishes{};       ///< By input, with one at most for each.
    std::vector<unsigned> stalled{};  ///< Outputs whose sink is not ready.
    /// Outputs whose sink is ready only for a beat that it saw offered in the cycle before.
    std::vector<unsigned> waiting{};
    bool reset = false;  ///< A whole reset, in place of a cycle.

    bool operator==(const moment&) const = default;
    void clear();
};

/// Whether the switch has the pins for a sink that waits for valid.
inline bool sinks_can_wait(const switch_terms& terms) {
    return terms.has_out_valid && terms.has_out_ready;
}

struct passage {
    moment what;
    std::uint64_t cycles = 1;

    bool operator==(const passage&) const = default;
};

/// From power-up. After it the sources end their packets and no sink stalls, until all has drained.
using script = std::vector<passage>;

/// Lengthens the last passage if it is the same.
void append(script& to, const moment& what, std::uint64_t cycles = 1);
std::uint64_t cycles_in(const script& stimulus);

/// A replay file has a line for each passage, such as "12: 0>2 1>2+ 3>0*4 stall=2 wait=0": for 12
/// cycles input 0 sends single beats to output 2, input 1 beats that do not end their packet, and
/// input 3 packets of four; sink 2 stalls, and sink 0 waits for valid. "0>2=1f" gives the data in
/// hexadecimal, and "0~2" sets the pins without valid. `#` starts a comment.
std::string format_script(const script& stimulus);
/// Throws std::invalid_argument that names the file and line.
script read_script(const std::filesystem::path& path, const switch_terms& terms);

}  // namespace crosspoint::check::streams
