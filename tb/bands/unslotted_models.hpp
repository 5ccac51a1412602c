#pragma once

#include <vector>

#include "tb/bands/calibrated_model.hpp"

namespace crosspoint::tb {

/// The unslotted switch's approximations, one grid for each kind of scenario.
const std::vector<calibrated_model>& unslotted_approximations();

/// Where a scenario with exponential lengths and unlimited output buffers lies on those grids.
class unslotted_band {
public:
    /// `relative_load` is the load over the capacity; empty if the inputs are saturated.
    unslotted_band(const scenario& subject, std::optional<double> relative_load);

    /// Where the truth lies if the model gives `value`; empty if that was not measured.
    [[nodiscard]] std::optional<interval> around(const std::string& metric, double value) const;

private:
    const calibrated_model* model_ = nullptr;
    grid_point point_;
};

}  // namespace crosspoint::tb
