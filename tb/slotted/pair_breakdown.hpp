#pragma once

#include <memory>

#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// Adds the breakdown `pairs`: throughput, delay and loss for each input and output. Beyond 64
/// ports a row pools a block of them, and is labelled with the block's first.
std::unique_ptr<slot_observer> make_pair_breakdown(unsigned inputs, unsigned outputs);

}  // namespace crosspoint::tb
