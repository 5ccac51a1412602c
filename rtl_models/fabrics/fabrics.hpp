#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include <memory>

#include "rtl_models/fabrics/slotted_fabric.hpp"
#include "rtl_models/queues/input_queues.hpp"
#include "rtl_models/queues/output_groups.hpp"

namespace crosspoint::rtl {

/// Arrive, match, depart.
std::unique_ptr<slotted_fabric> make_input_queued(input_queues buffers,
                                                  std::unique_ptr<scheduler> matcher);

/// Every arrival reaches its output's buffer at once.
std::unique_ptr<slotted_fabric> make_output_queued(output_groups buffers);

/// Runs `core` for `speedup` cycles a slot, the first with the slot's arrivals, and feeds all that
/// it delivers to `outputs` in the same slot.
std::unique_ptr<slotted_fabric> make_sped_up(std::unique_ptr<slotted_fabric> core, double speedup,
                                             std::unique_ptr<slotted_fabric> outputs);

}  // namespace crosspoint::rtl
