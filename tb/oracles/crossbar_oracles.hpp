#pragma once

#include "tb/oracles/prediction.hpp"

namespace crosspoint::tb {

void predict_voq(const scenario& subject, prediction& theory);
void predict_fifo(const scenario& subject, prediction& theory);
void predict_bifurcated(const scenario& subject, prediction& theory);

}  // namespace crosspoint::tb
