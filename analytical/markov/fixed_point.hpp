#pragma once

#include <functional>
#include <limits>
#include <vector>

namespace crosspoint::analytical {

struct fixed_point_options {
    double tolerance = 1e-10;  ///< On the largest |map(x) - x|: scale the unknowns to suit.
    unsigned most_steps = 500;
    unsigned memory = 6;  ///< Earlier steps that shape the next; 0 is plain iteration.
    double damping = 1;   ///< The share of map(x) - x that a plain step takes.
    /// Where the map is defined, for every unknown. Extrapolation stays inside.
    double lower = -std::numeric_limits<double>::infinity();
    double upper = std::numeric_limits<double>::infinity();
};

struct fixed_point_solution {
    std::vector<double> value;  ///< The argument of the last call of the map.
    double residual = 0;        ///< The largest |map(value) - value|.
    unsigned steps = 0;         ///< Calls of the map.
};

using vector_map = std::function<std::vector<double>(const std::vector<double>&)>;

/// Solves x = map(x) from `start`, with Anderson acceleration. The last call of the map is at the
/// solution, so what the map computed on the way can be kept. Throws `not_converged`.
fixed_point_solution solve_fixed_point(const vector_map& map, std::vector<double> start,
                                       const fixed_point_options& options = {});

}  // namespace crosspoint::analytical
