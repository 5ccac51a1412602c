#pragma once

#include <string>
#include <vector>

#include "designs/verilator/model.hpp"

/// A signal's name may select a part of a port, as in Verilog: `req[3:0]`, `data[8+:8]`,
/// `ask[0].valid`. A range may also come before a field, and `ask[*].valid` or just `ask.valid` is
/// that field of every element. Elements always come by rising index.
namespace crosspoint::designs {

struct selection {
    std::vector<pin> pins;            ///< Empty if no port has that name.
    std::size_t innermost_width = 1;  ///< Of the vectors or structs that it consists of.
};

/// Looks among the inputs, or the outputs. Throws std::invalid_argument, with no origin, if the
/// port is there but the part is not.
selection select_pins(const std::string& name, const std::vector<port>& ports, bool is_input);

}  // namespace crosspoint::designs
