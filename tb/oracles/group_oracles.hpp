#pragma once

#include "tb/prediction.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {

/// 1 for a fabric without `channels`.
unsigned channels_of(const scenario& subject);

/// Under overload, each group carries its load or its capacity, whichever is less.
void offer_overload(const scenario& subject, const demand& offered, prediction& theory);

/// For `output` and `mctg`.
void predict_groups(const scenario& subject, prediction& theory);

/// An output-queued switch never idles an output that a cell waits for, so no switch that loses
/// nothing has a lower mean delay for the same arrivals.
void offer_output_queued_bound(const scenario& subject, const demand& offered, prediction& theory);

}  // namespace crosspoint::tb
