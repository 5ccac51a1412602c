#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "check/prove/words.hpp"
#include "designs/file/rtl_module.hpp"

namespace crosspoint::check::prove {

/// A design as gates and flip-flops. `logic` has no register: its inputs are the design's inputs,
/// its present state, and the values that it leaves undefined.
struct netlist {
    struct flip_flop {
        net state, next;
        net clock;  ///< Its rising edge counts.
        std::optional<bool> initial;
    };

    /// From BLIF, as Yosys writes it. Throws `unprovable` for a latch, a loop or a black box.
    explicit netlist(std::string_view blif);

    circuit logic;
    std::map<std::string, word, std::less<>> ports;  ///< Each has its least significant bit first.
    std::vector<flip_flop> flip_flops;
};

/// That BLIF of a design. Throws std::invalid_argument if Yosys or ABC is missing, or if Yosys
/// cannot read the design. Call it before the simulation, so that such an error wastes no time.
std::string prepare_proof(const designs::rtl_sources& verilog);

}  // namespace crosspoint::check::prove
