#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <optional>

#include "tb/claims/claim.hpp"
#include "tb/measure/plan.hpp"

/// What a switch's scheduler or arbiter is held to: by its file if it is the user's, and else by
/// what is proved of the built-in.
namespace crosspoint::tb {

/// The `behaves-like` of `scheduler-file` or `arbiter-file`, if there is one.
std::optional<design_claim> own_claim_of(const scenario& subject);

/// For a switch whose one scheduler serves its input queues. Nothing where a queue may wait long
/// through no fault of its scheduler: behind a stalled sink, a more urgent class, or the buffers of
/// a faster core.
std::optional<service_duty> service_duty_of(const scenario& subject);

}  // namespace crosspoint::tb
