#pragma once

/// An approximate model, with the grid on which `calibrate` measured it against simulation.
///
/// A scenario is a point, with one coordinate for each axis. Its band comes from the errors at the
/// corners of the grid's cell that holds it. Outside the grid, or if a corner has no measurement
/// of the metric, there is no band.

#include <crosspoint/tb/result.hpp>
#include <crosspoint/tb/scenario.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace crosspoint::tb {

struct prediction;

/// A coordinate, such as that of an unlimited buffer.
inline constexpr double endless = std::numeric_limits<double>::infinity();
/// In a file of measurements: the simulation saw too little, or the model gave no value.
inline constexpr double unmeasured = std::numeric_limits<double>::quiet_NaN();

struct grid_axis {
    std::string name;
    std::vector<double> lines;  ///< Ascending.
    bool whole = true;          ///< Whether only whole numbers lie between them.
};

using grid_point = std::vector<double>;

struct model_values {
    std::map<std::string, double> metrics;
    std::optional<double> residual{};
    std::map<std::string, distribution> distributions{};
};

/// One row of the manual's accuracy table.
struct accuracy_row {
    std::string label;
    std::function<bool(const grid_point&)> covers;
};

struct calibrated_model {
    std::string name;             ///< Of its file of measurements, and its marker in the manual.
    std::string title;            ///< As results show it.
    std::string page;             ///< Of the manual, from the repository's root.
    std::string choice = "best";  ///< The value of the key `model` that selects it.
    std::vector<grid_axis> axes{};
    std::vector<std::string> metrics{};
    std::vector<accuracy_row> rows{};

    /// The scenario at a point, with the length of its run; empty if there is none. It may round
    /// or clamp the point, say to a load of 1.
    std::function<std::optional<settings>(const grid_point&)> scenario_at{};
    /// The point of a scenario that meets the model's assumptions; empty if it is off the grid.
    std::function<std::optional<grid_point>(const scenario&)> locate{};
    /// May throw analytical::solver_error.
    std::function<model_values(const scenario&)> solve{};

    /// data/bands/NAME.inc. For each point its coordinates, and then for each metric
    /// ln(simulated / model) and its standard error, in hundredths of a percent.
    std::span<const double> measured{};
};

/// What the truth over the model's value lies within, at this point.
std::optional<interval> band_at(const calibrated_model& model, const grid_point& point,
                                const std::string& metric);

/// Solves the model, and offers each value with its band. A refusal is noted in `theory`.
void offer_calibrated(const calibrated_model& model, const scenario& subject, prediction& theory);

/// A random point between the grid's lines, each cell as likely as another.
grid_point draw_point(const calibrated_model& model, traffic::random_stream& stream);

/// Every model that `calibrate` measures.
std::vector<const calibrated_model*> calibrated_models();

}  // namespace crosspoint::tb
