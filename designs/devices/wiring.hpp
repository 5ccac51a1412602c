#pragma once

#include <string>
#include <vector>

#include "designs/devices/pin_finder.hpp"
#include "designs/file/arbiter_file.hpp"

/// Finds the pins behind each signal of an arbiter file, so that the rest of the checker sees
/// neither packing, order nor polarity.
namespace crosspoint::designs {

/// Grants in binary: for each input the output that it gets, or for each output its input.
struct index_wires {
    std::vector<wire> fields;  ///< Least significant bit first.
    bool per_output = true;
    bool counts_down = false;
};

struct wiring : module_wires {
    wire ready, enable, start;
    wire request, grant, last;  ///< By requester.
    wire acknowledge;           ///< One bit, or by requester.
    index_wires index;
    wire valid;  ///< One bit, or one for each input (each output, if `valid_per_output`).
    bool valid_per_output = false;
    /// Words, least significant bit first: one for each port, and one for each of `grants`.
    std::vector<wire> data_in, data_out;
    std::vector<wire> varied;  ///< One for each of `contract::varied`.
};

/// Also sets `data_bits` and `varied` of `terms`. Throws std::invalid_argument for a name that is
/// no port, and a wrong width or direction.
wiring connect(const rtl_spec& rtl, contract& terms, const std::vector<port>& ports);

}  // namespace crosspoint::designs
