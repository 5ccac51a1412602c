#pragma once

#include "tb/prediction.hpp"

namespace crosspoint::tb {

/// For `shared`, with any classes, fan-out and flow control.
void predict_shared(const scenario& subject, prediction& theory);

}  // namespace crosspoint::tb
