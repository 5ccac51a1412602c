#pragma once

#include <vector>

#include "tb/bands/sampled_model.hpp"

namespace crosspoint::tb {

/// Every sampled model that `calibrate` measures.
const std::vector<sampled_model>& sampled_models();

/// Those whose samples span this scenario.
std::vector<const sampled_model*> sampled_models_of(const scenario& subject);

/// For a scenario that has such a model.
likeness likeness_of(const scenario& subject, const analytical::tagged::crossbar_result& solved);

}  // namespace crosspoint::tb
