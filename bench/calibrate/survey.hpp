#pragma once

#include <map>
#include <string>
#include <vector>

#include "bench/calibrate/simulations.hpp"
#include "tb/bands/calibrated_model.hpp"

namespace crosspoint::tb {

struct surveyed_point {
    grid_point point;
    std::string flags;    ///< Several points can give one scenario.
    measurements errors;  ///< ln(simulated / model), and its standard error.
};

/// The model's errors at every point of its grid that has a scenario.
std::vector<surveyed_point> survey(const calibrated_model& model, simulations& simulated);

/// The text of data/bands/NAME.inc.
std::string measurements_text(const calibrated_model& model,
                              const std::vector<surveyed_point>& points);

/// The accuracy table and the grid, in Markdown.
std::string accuracy_text(const calibrated_model& model, const std::vector<surveyed_point>& points);

}  // namespace crosspoint::tb
