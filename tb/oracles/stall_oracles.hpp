#pragma once

#include <crosspoint/analytical/multichannel.hpp>

#include "tb/prediction.hpp"
#include "tb/sources/demand.hpp"

/// Exact results for queues that must wait, for a sink or for a credit. Arrivals are independent
/// from slot to slot. Both are the batch-arrival queue in another guise.
namespace crosspoint::tb {

/// Output queues whose sinks are ready with probability `ready`: Q' = min((Q + A - cR)+, B). A slot
/// in which the sink stalls is one in which c more cells arrive, and take its channels.
void offer_stalling_queues(const demand& offered, const analytical::channel_group& group,
                           double ready, prediction& theory);

/// The mean delay of those queues with one channel and no limit, in closed form. They are stable.
double delay_of_stalling_queues(const demand& offered, double ready);

/// The mean wait of Bernoulli cells at `load` for one of `credits`, each of which is away for
/// `round_trip` slots. Seen once in each round trip, the cells that wait follow W' = (W + A - K)+,
/// with the arrivals of a round trip and the credits as channels (Crommelin's argument for M/D/c).
double wait_for_credits(double load, unsigned credits, unsigned round_trip);

}  // namespace crosspoint::tb
