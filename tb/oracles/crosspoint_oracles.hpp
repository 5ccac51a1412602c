#pragma once

#include "tb/prediction.hpp"

namespace crosspoint::tb {

void predict_buffered_crossbar(const scenario& subject, prediction& theory);

}  // namespace crosspoint::tb
