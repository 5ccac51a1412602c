#include "analytical/markov/fixed_point.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <crosspoint/analytical/errors.hpp>
#include <deque>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace crosspoint::analytical {
namespace {

using vector = std::vector<double>;

// A residual map(x) - x and the plain step that follows from it, or a combination of such pairs.
struct trial {
    vector residual;
    vector next;

    void subtract(double weight, const trial& other) {
        for (std::size_t k = 0; k < next.size(); ++k) {
            residual[k] -= weight * other.residual[k];
            next[k] -= weight * other.next[k];
        }
    }
};

double dot(const trial& a, const trial& b) {
    return std::inner_product(a.residual.begin(), a.residual.end(), b.residual.begin(), 0.0);
}

// The affine combination of the trials, newest first, with the least residual. Gram-Schmidt skips
// a trial that adds no direction of its own.
vector extrapolate(const std::deque<trial>& trials) {
    constexpr double dependent = 1e-12;
    trial best = trials.front();
    std::vector<trial> basis;
    for (std::size_t k = 1; k < trials.size(); ++k) {
        trial direction = trials[k - 1];
        direction.subtract(1, trials[k]);
        const double before = dot(direction, direction);
        for (const trial& b : basis) direction.subtract(dot(direction, b) / dot(b, b), b);
        const double after = dot(direction, direction);
        if (!(after > dependent * before)) continue;
        best.subtract(dot(best, direction) / after, direction);
        basis.push_back(std::move(direction));
    }
    return best.next;
}

}  // namespace

fixed_point_solution solve_fixed_point(const vector_map& map, vector start,
                                       const fixed_point_options& options) {
    // A residual that grows this much means that the earlier trials no longer describe the map.
    constexpr double setback = 2;
    vector x = std::move(start);
    std::deque<trial> trials;
    double residual = std::numeric_limits<double>::infinity();
    for (unsigned step = 1; step <= options.most_steps; ++step) {
        trial latest{map(x), x};
        if (latest.residual.size() != x.size()) {
            throw std::invalid_argument("a fixed-point map must keep the number of unknowns");
        }
        const double previous = std::exchange(residual, 0.0);
        for (std::size_t k = 0; k < x.size(); ++k) {
            latest.residual[k] -= x[k];
            if (!std::isfinite(latest.residual[k])) {
                throw not_converged(fmt::format("the fixed point diverged at step {}", step));
            }
            latest.next[k] += options.damping * latest.residual[k];
            residual = std::max(residual, std::abs(latest.residual[k]));
        }
        if (residual <= options.tolerance) return {std::move(x), residual, step};

        if (residual > setback * previous) trials.clear();
        trials.push_front(std::move(latest));
        if (trials.size() > options.memory + 1) trials.pop_back();
        x = extrapolate(trials);
        for (std::size_t k = 0; k < x.size(); ++k) {
            if (!(x[k] > options.lower && x[k] < options.upper)) x[k] = trials.front().next[k];
        }
    }
    throw not_converged(
        fmt::format("the fixed point has residual {:.3g} after {} steps, not {:.3g}", residual,
                    options.most_steps, options.tolerance));
}

}  // namespace crosspoint::analytical
