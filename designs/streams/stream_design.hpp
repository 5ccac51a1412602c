#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "designs/devices/pin_finder.hpp"
#include "designs/streams/stream_device.hpp"
#include "designs/streams/switch_file.hpp"

namespace crosspoint::designs {

/// The pins of a switch. A signal that it does not have has no pins, or no words.
struct stream_wires : module_wires {
    wire in_valid, in_ready, in_last, out_valid, out_ready, out_last;  ///< A pin for each port.
    /// A word for each port, with its least significant bit first.
    std::vector<wire> in_data, in_destination, out_data;
};

/// A user's switch, compiled and wired, from which any number of devices can be made.
struct stream_design {
    /// Throws std::invalid_argument if it does not compile or its ports do not fit the file.
    explicit stream_design(switch_file described);

    switch_file file;  ///< With its terms complete.
    compiled_design compiled;
    stream_wires wires;
};

/// Cycle: inputs change while the clock is low, outputs are read, then the clock rises.
/// Reset: no input is valid, and no sink is ready.
std::unique_ptr<stream_device> make_stream_device(std::shared_ptr<const stream_design> design,
                                                  std::uint64_t seed);

}  // namespace crosspoint::designs
