#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace crosspoint::analytical {

/// A square matrix whose entry (from, to) is zero unless from − below ≤ to ≤ from + above.
/// Only entries within that band may be accessed; those of one row are contiguous.
class banded_matrix {
public:
    banded_matrix(std::size_t size, std::size_t below, std::size_t above);

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::size_t first_column(std::size_t row) const { return back(row, below_); }
    [[nodiscard]] std::size_t first_row(std::size_t column) const { return back(column, above_); }
    [[nodiscard]] std::size_t end_column(std::size_t row) const {
        return std::min(size_, row + above_ + 1);
    }

    double& operator()(std::size_t from, std::size_t to) { return entries_[offset(from, to)]; }
    double operator()(std::size_t from, std::size_t to) const { return entries_[offset(from, to)]; }

private:
    static std::size_t back(std::size_t index, std::size_t steps) {
        return index - std::min(index, steps);
    }
    [[nodiscard]] std::size_t offset(std::size_t from, std::size_t to) const {
        return from * width_ + to - first_column(from);
    }

    std::size_t size_;
    std::size_t below_;
    std::size_t above_;
    std::size_t width_;
    std::vector<double> entries_;
};

struct stationary_distribution {
    std::vector<double> probability;  ///< By state; sums to one.
    double residual = 0;              ///< The largest |flow in − flow out| of any state.
};

/// The stationary distribution by Grassmann, Taksar and Heyman's elimination, in
/// O(size · below · above). It never subtracts, so even a probability of 1e-300 has a small
/// relative error.
///
/// Entry (from, to) is a probability or a rate. The diagonal is ignored, so a stochastic matrix and
/// a generator both serve. Assumes one closed class; transient states get probability zero.
/// Throws std::invalid_argument for no states, or for an entry that is negative or not finite.
stationary_distribution gth(const banded_matrix& transitions);

/// The same for any square matrix with rows() and operator()(from, to), such as Eigen's.
template <class Matrix>
stationary_distribution gth(const Matrix& transitions) {
    const auto size = static_cast<std::size_t>(transitions.rows());
    banded_matrix full(size, size, size);
    for (std::size_t from = 0; from < size; ++from) {
        for (std::size_t to = 0; to < size; ++to) full(from, to) = transitions(from, to);
    }
    return gth(full);
}

}  // namespace crosspoint::analytical
