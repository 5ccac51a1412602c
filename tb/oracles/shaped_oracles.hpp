#pragma once

#include "tb/prediction.hpp"
#include "tb/scenario/classes.hpp"

/// Oracles under traffic with classes or a fan-out, which break the assumptions of all others.
namespace crosspoint::tb {

/// The one gate: `Plain` is asked only about unicast cells without classes.
template <auto Plain, auto Shaped>
void unless_shaped(const scenario& subject, prediction& theory) {
    (has_classes(subject) || fanout_of(subject) > 1 ? Shaped : Plain)(subject, theory);
}

void predict_shaped_output(const scenario& subject, prediction& theory);
void predict_shaped_voq(const scenario& subject, prediction& theory);
void predict_multicast_fifo(const scenario& subject, prediction& theory);

// Their parts.

void predict_output_classes(const scenario& subject, prediction& theory);
void predict_voq_classes(const scenario& subject, prediction& theory);

}  // namespace crosspoint::tb
