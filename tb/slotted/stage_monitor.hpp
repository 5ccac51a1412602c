#pragma once

#include <memory>

#include "rtl_models/stages/staged_fabric.hpp"
#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// Adds the breakdown `stages`, with the throughput, delay and loss of each.
std::unique_ptr<slot_observer> make_stage_monitor(std::shared_ptr<const rtl::stage_probe> probe,
                                                  unsigned ports);

/// Adds the metric `reordering`: the share of the delivered cells that come after a later cell of
/// the same input and output, as in RFC 4737.
std::unique_ptr<slot_observer> make_reordering_monitor(rtl::switch_size size);

}  // namespace crosspoint::tb
