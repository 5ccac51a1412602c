#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include <functional>
#include <memory>
#include <vector>

#include "rtl_models/fabrics/fabrics.hpp"
#include "tb/scenario/key.hpp"
#include "tb/slotted/design.hpp"

namespace crosspoint::rtl {
class scheduler_module;
}

/// What the input-queued fabrics share.
namespace crosspoint::tb {

key input_buffer_key();
/// `model`, with one more choice than other fabrics have.
key model_key(std::string choice, std::string help, std::vector<condition> when = {});
/// That of `fifo` and `bifurcated`.
key fifo_model_key();
/// `speedup` and `output-buffer`.
std::vector<key> speedup_keys();

rtl::scheduler_parameters scheduler_parameters_of(const scenario& subject);

struct crossbar_parts {
    unsigned queues_per_input = 1;
    unsigned departures_per_input = 1;
    /// The scheduler for each engine. Without `module`, SystemC wraps `scheduler` in one.
    std::function<std::unique_ptr<rtl::scheduler>()> scheduler{};
    std::function<std::unique_ptr<rtl::scheduler_module>(const char*)> module{};
    /// How late `scheduler` answers. The design adds the guard that a pipeline needs.
    unsigned latency = 0;
    /// Replaces the hardware and the scoreboard of the plain crossbar, for other kinds of queue.
    std::function<void(slotted_design&, rtl::input_queued_parameters)> vary{};
    /// False if the scoreboard's queues do not count what `buffer` does.
    bool has_plain_credits = true;
};

/// Parts with a scheduler from the registry.
crossbar_parts with_built_in(std::string_view name, const scenario& subject,
                             unsigned queues_per_input);

slotted_design crossbar_design(const scenario& subject, const crossbar_parts& parts);

}  // namespace crosspoint::tb
