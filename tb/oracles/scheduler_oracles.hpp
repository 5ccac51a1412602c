#pragma once

#include "tb/prediction.hpp"

/// The oracles of `voq` and `fifo` for any scheduler. A user's design is held to those of the
/// built-in that it claims to behave like, and otherwise to those that hold for every scheduler.
namespace crosspoint::tb {

void predict_scheduled_voq(const scenario& subject, prediction& theory);
void predict_arbitrated_fifo(const scenario& subject, prediction& theory);

}  // namespace crosspoint::tb
