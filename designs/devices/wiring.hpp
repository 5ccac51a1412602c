#pragma once

#include <string>
#include <vector>

#include "designs/file/arbiter_file.hpp"
#include "designs/verilator/model.hpp"

/// Finds the pins behind each signal of an arbiter file, so that the rest of the checker sees
/// neither packing, order nor polarity.
namespace crosspoint::designs {

struct wire {
    std::vector<pin> pins;  ///< Empty if the design has no such signal.
    bool active_low = false;
    std::vector<pin_run> runs{};  ///< The same pins, if there is one for each requester.
};

/// Grants in binary: for each input the output that it gets, or for each output its input.
struct index_wires {
    std::vector<wire> fields;  ///< Least significant bit first.
    bool per_output = true;
    bool counts_down = false;
};

struct wiring {
    wire clock, reset, ready, enable, start;
    wire request, grant;  ///< By requester.
    wire acknowledge;     ///< One bit, or by requester.
    index_wires index;
    wire valid;  ///< One bit, or one for each input (each output, if `valid_per_output`).
    bool valid_per_output = false;
    wire tied_high;
    std::vector<std::string> undriven;  ///< Inputs that the file does not mention; they stay low.
};

/// Throws std::invalid_argument for a name that is no port, and a wrong width or direction.
wiring connect(const rtl_spec& rtl, const contract& terms, const std::vector<port>& ports);

}  // namespace crosspoint::designs
