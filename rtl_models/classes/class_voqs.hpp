#pragma once

#include "rtl_models/classes/class_service.hpp"
#include "rtl_models/fabrics/fabrics.hpp"

namespace crosspoint::rtl {

/// A crossbar with a queue for each input, output and class; `given.buffer` limits each. It takes
/// neither a speedup nor a pipelined scheduler, and throws std::invalid_argument for them.
///
/// Strict:   each class has a scheduler of its own. They run in turn within the slot, the most
///           urgent first, each on the ports that are left and the pairs where nothing more urgent
///           waits. Class 0 therefore sees the switch as if it were alone.
/// Weighted: one scheduler sees the requests of all classes together, and each pair of ports that
///           it connects chooses the class.
circuit class_voq_circuit(const input_queued_parameters& given, const class_terms& terms);

}  // namespace crosspoint::rtl
