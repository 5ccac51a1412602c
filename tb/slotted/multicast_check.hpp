#pragma once

#include <memory>

#include "rtl_models/fabrics/fabrics.hpp"
#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// Checks FIFOs of multicast cells, from the ports alone.
///   head-first        only copies of an input's oldest cell leave, each once;
///   whole-cells       a cell is taken, with all its copies, just when its FIFO has room for a
///   cell; fanout-splitting  with `never_idles`, every ready output that a head still needs takes a
///   copy.
std::unique_ptr<slot_observer> make_multicast_fifo_check(const rtl::input_queued_parameters& shape,
                                                         unsigned fanout, bool never_idles);

}  // namespace crosspoint::tb
