#pragma once

#include "tb/prediction.hpp"

namespace crosspoint::tb {

void predict_unslotted(const scenario& subject, prediction& theory);

}  // namespace crosspoint::tb
