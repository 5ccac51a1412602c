#pragma once

/// An approximate model whose scenarios have too many dimensions for a grid, with the random
/// samples on which `calibrate` measured it. A scenario's band comes from the errors of the samples
/// that are most like it. docs/calibration.md has the method.

#include <crosspoint/tb/result.hpp>
#include <crosspoint/tb/scenario.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "analytical/tagged/crossbar_model.hpp"

namespace crosspoint::tb {

/// What makes scenarios alike, each in hundredths. The last three come from the model's solution.
struct likeness {
    enum trait : std::size_t {
        variant,  ///< A number for the scheduler, the arbiter or the contention.
        pattern,  ///< A number, likewise.
        choices,  ///< 1 over the iterations, queues, planes or channels.
        ports,    ///< log₂.
        bursts,   ///< Self-similar decades; else log₂ of the packet length, or unslotted lengths'
                  ///< E[L²].
        pace,     ///< log₂ of the speedup, or of 1 + the latency.
        load,     ///< Of the busiest port.
        busiest_queue,
        busiest_output,
        rarity,  ///< −log₁₀ of the loss, up to 8.
        traits
    };
    std::array<double, traits> values{};
};

enum class sampled_metric { delay, loss };

/// What a model gives for a scenario, and where that lies among the model's samples.
struct placed_solution {
    double delay = 0;
    double loss = 0;  ///< 0 if there is none, or the model is known to miss it.
    likeness place{};
};

inline constexpr double usual_reach = 1.8;

struct sampled_model {
    std::string name;   ///< Of its file of measurements, and its marker in the manual.
    std::string title;  ///< As results show it.
    std::string label;  ///< Of its row in the manual's table.
    unsigned samples = 0;
    settings (*draw)(traffic::random_stream&) = nullptr;
    /// At so many times the scenario's traffic. May throw analytical::solver_error.
    analytical::tagged::crossbar_result (*solve)(const scenario&, double load) = nullptr;

    /// data/bands/NAME.inc. For each sample that the model finds stable its likeness, and then for
    /// delay and for loss ln(simulated / model) and its standard error, in tenths of a percent.
    std::span<const float> measured{};
    /// The distance of the farthest sample that may shape a band.
    double reach = usual_reach;
    /// Few samples lose enough to measure. So many more are drawn with a small buffer, and kept if
    /// the model says that they do.
    unsigned lossy_samples = 0;

    /// In place of `solve`, for a model that places its scenarios itself. It gives nothing for one
    /// that its samples do not span, and may throw analytical::solver_error.
    std::optional<placed_solution> (*solve_placed)(const scenario&) = nullptr;

    static constexpr std::size_t row_width = likeness::traits + 4;
    static constexpr std::size_t column_of(sampled_metric metric) {
        return likeness::traits + (metric == sampled_metric::loss ? 2 : 0);
    }

    /// The samples are those of seed 1.
    [[nodiscard]] settings sample(unsigned index, unsigned seed = 1) const;
    [[nodiscard]] settings lossy_sample(unsigned index) const;
};

/// What the truth over the model's value lies within. Empty if too few samples are near, if one of
/// them could not be measured, or if their errors are too unlike.
std::optional<interval> band_near(const sampled_model& model, const likeness& place,
                                  sampled_metric metric);

}  // namespace crosspoint::tb
