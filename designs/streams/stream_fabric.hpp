#pragma once

#include <functional>
#include <memory>
#include <string>

#include "designs/streams/stream_device.hpp"
#include "rtl_models/fabrics/slotted_fabric.hpp"

namespace crosspoint::designs {

/// Told once, if the switch gives a beat that it does not owe or stops moving. It then stands
/// still.
using fault_listener = std::function<void(switch_property broken, const std::string& message)>;

/// A stream switch as the fabric of a run. A slot is a clock cycle, a cell is a beat, and the last
/// cell of a packet has `last`. An offer that the switch does not accept is refused.
///
/// Assumes: an offer that was refused comes again in the next slot, and a packet's cells are not
///          interleaved with others at their input.
/// Cells are told apart by their tags. If the data is too narrow for that, each beat that an output
/// gives counts as its oldest cell, which leaves the mean delay as it is.
std::unique_ptr<rtl::slotted_fabric> make_stream_fabric(const switch_terms& terms,
                                                        std::unique_ptr<stream_device> device,
                                                        fault_listener on_fault);

}  // namespace crosspoint::designs
