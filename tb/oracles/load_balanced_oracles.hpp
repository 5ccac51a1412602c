#pragma once

#include "tb/prediction.hpp"

namespace crosspoint::tb {

void predict_load_balanced(const scenario& subject, prediction& theory);

}  // namespace crosspoint::tb
