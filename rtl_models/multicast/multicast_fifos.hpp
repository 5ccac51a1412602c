#pragma once

#include "rtl_models/fabrics/fabrics.hpp"

namespace crosspoint::rtl {

/// A crossbar with one FIFO of multicast cells at each input, and fan-out splitting.
///
/// A head asks for all the ready outputs that it still needs, and is copied to each one that grants
/// it. It leaves when none is left, and the next cell asks in the next slot. `given.buffer` counts
/// cells, not copies, and a cell is taken or turned away whole. `given.scheduler.plain` makes the
/// arbiter of one output: a scheduler with all the inputs and one output.
/// Throws std::invalid_argument for a speedup or a pipelined arbiter.
circuit multicast_fifo_circuit(const input_queued_parameters& given);

}  // namespace crosspoint::rtl
