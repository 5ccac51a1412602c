#include "analytical/markov/gth.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>

namespace crosspoint::analytical {
namespace {

void require_transitions(const banded_matrix& matrix) {
    if (matrix.size() == 0) throw std::invalid_argument("a Markov chain needs at least one state");
    for (std::size_t from = 0; from < matrix.size(); ++from) {
        for (std::size_t to = matrix.first_column(from); to < matrix.end_column(from); ++to) {
            if (to != from && !(std::isfinite(matrix(from, to)) && matrix(from, to) >= 0)) {
                throw std::invalid_argument("a transition is negative or not finite");
            }
        }
    }
}

/// Censors the states out from the last down, leaving on the diagonal each one's rate to lower
/// states. Returns the lowest recurrent state: the first one met that cannot go lower.
std::size_t eliminate(banded_matrix& matrix) {
    for (std::size_t state = matrix.size() - 1; state > 0; --state) {
        const std::size_t first = matrix.first_column(state);
        const std::size_t count = state - first;
        double* const down = &matrix(state, first);
        const double leaving = std::accumulate(down, down + count, 0.0);
        if (leaving == 0) return state;
        matrix(state, state) = leaving;
        for (std::size_t k = 0; k < count; ++k) down[k] /= leaving;

        for (std::size_t from = matrix.first_row(state); from < state; ++from) {
            const double entering = matrix(from, state);
            if (entering == 0) continue;
            double* const row = &matrix(from, first);
            for (std::size_t k = 0; k < count; ++k) row[k] += entering * down[k];
        }
    }
    return 0;
}

std::vector<double> substitute(const banded_matrix& reduced, std::size_t lowest) {
    // Weights may grow by hundreds of decades along a chain, so they are scaled back as they go.
    constexpr double ceiling = 1e30;
    std::vector<double> weight(reduced.size(), 0.0);
    weight[lowest] = 1;
    for (std::size_t state = lowest + 1; state < reduced.size(); ++state) {
        double entering = 0;
        for (std::size_t from = reduced.first_row(state); from < state; ++from) {
            entering += weight[from] * reduced(from, state);
        }
        const double leaving = reduced(state, state);
        if (entering <= ceiling * leaving) {
            weight[state] = entering / leaving;
            continue;
        }
        const double scale = leaving / entering;
        for (std::size_t k = lowest; k < state; ++k) weight[k] *= scale;
        while (lowest < state && weight[lowest] == 0) ++lowest;
        weight[state] = 1;
    }
    const double total = std::accumulate(weight.begin(), weight.end(), 0.0);
    for (double& value : weight) value /= total;
    return weight;
}

double imbalance(const banded_matrix& matrix, const std::vector<double>& probability) {
    std::vector<double> net(matrix.size(), 0.0);
    for (std::size_t from = 0; from < matrix.size(); ++from) {
        for (std::size_t to = matrix.first_column(from); to < matrix.end_column(from); ++to) {
            if (to == from) continue;
            const double flow = probability[from] * matrix(from, to);
            net[to] += flow;
            net[from] -= flow;
        }
    }
    double largest = 0;
    for (const double flow : net) largest = std::max(largest, std::abs(flow));
    return largest;
}

}  // namespace

banded_matrix::banded_matrix(std::size_t size, std::size_t below, std::size_t above)
    : size_(size),
      below_(std::min(below, size)),
      above_(std::min(above, size)),
      width_(std::min(size, below_ + above_ + 1)),
      entries_(size * width_, 0.0) {}

stationary_distribution gth(const banded_matrix& transitions) {
    require_transitions(transitions);
    banded_matrix reduced = transitions;
    const std::size_t lowest = eliminate(reduced);
    stationary_distribution result{substitute(reduced, lowest)};
    result.residual = imbalance(transitions, result.probability);
    return result;
}

}  // namespace crosspoint::analytical
