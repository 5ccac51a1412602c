#pragma once

#include "tb/prediction.hpp"
#include "tb/sources/demand.hpp"

/// Oracles that follow from the flow of cells alone, for any slotted fabric.
namespace crosspoint::tb {

/// Whether a group is offered more than its channels carry, or just as much, but not evenly.
bool overloads_output(const demand& offered, unsigned output, unsigned channels);

/// Whether some group is offered at least what its sink takes, or for a sink that is
/// always `ready`, as above.
bool overloads_a_sink(const demand& offered, double ready, unsigned channels = 1);

/// Cells a slot, by input and then output.
std::vector<std::vector<double>> pair_rates(const demand& offered);

/// The time until a queue whose arrivals exceed its service by `drift` never empties again.
double settling_time(const scenario& subject, double arrival_rate, double drift);

/// For a switch that loses nothing: it is unstable if an output is overloaded, and if it is stable
/// it carries what it is offered. Call it once `theory.stable` is set, if that can be known.
void offer_flow_balance(const scenario& subject, const demand& offered, unsigned channels,
                        prediction& theory);

/// Declares all inputs alike, and all outputs alike, if the traffic is uniform. Only for fabrics
/// that treat their ports alike: round-robin pointers can lock into a cycle that does not.
/// `fifos` counts those of an input in which cells for several outputs wait behind one head.
void offer_symmetry(const scenario& subject, const demand& offered, prediction& theory,
                    unsigned fifos = 0);

}  // namespace crosspoint::tb
