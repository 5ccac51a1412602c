#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <functional>
#include <memory>
#include <string>

namespace crosspoint::rtl {
class scheduler;
}

namespace crosspoint::tb {

/// How a user's design is set against the built-in that it claims to behave like.
struct claim_terms {
    std::string name;  ///< Of the built-in, such as "islip with 4 iterations".
    /// Slots that the design may add to every cell's delay. It is asked once the design has run.
    std::function<double()> pipeline_delay{};
    /// False for a black box, of which only what crosses its ports is compared.
    bool compares_queues = true;
    /// False if the built-in's arbiter is only the nearest of a few. Then only the means of the
    /// whole switch are compared, and more loosely.
    bool knows_arbiter = true;
};

struct design_claim {
    /// A slotted switch with the design's size, traffic and seed. It runs on the fast engine.
    scenario built_in;
    claim_terms terms;
    /// If it is set, it takes the place of that switch's own scheduler.
    std::function<std::unique_ptr<rtl::scheduler>()> scheduler{};
};

}  // namespace crosspoint::tb
