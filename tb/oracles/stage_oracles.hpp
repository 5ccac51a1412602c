#pragma once

#include "tb/prediction.hpp"

namespace crosspoint::tb {

/// For `butterfly` and `clos`.
void predict_stages(const scenario& subject, prediction& theory);

}  // namespace crosspoint::tb
