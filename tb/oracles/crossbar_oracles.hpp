#pragma once

#include "tb/prediction.hpp"

namespace crosspoint::tb {

/// Whether the input queues are kept full, which they are not behind a faster fabric.
bool is_saturated(const scenario& subject);

/// What holds whatever the scheduler.
void predict_any_crossbar(const scenario& subject, prediction& theory);
void predict_voq(const scenario& subject, prediction& theory);
void predict_fifo(const scenario& subject, prediction& theory);
void predict_bifurcated(const scenario& subject, prediction& theory);

}  // namespace crosspoint::tb
