#include "rtl_models/schedulers/assignment.hpp"

#include <limits>

namespace crosspoint::rtl {
namespace {

constexpr unsigned no_row = std::numeric_limits<unsigned>::max();
constexpr std::int64_t unreached = std::numeric_limits<std::int64_t>::max();

}  // namespace

std::span<const unsigned> assignment_solver::solve(std::span<const std::int64_t> weights,
                                                   unsigned size) {
    size_ = size;
    row_price_.assign(size, 0);
    column_price_.assign(size + 1, 0);
    row_of_.assign(size + 1, no_row);
    reached_from_.resize(size);
    for (unsigned row = 0; row < size; ++row) add_row(weights, row);
    return {row_of_.data(), size};
}

void assignment_solver::add_row(std::span<const std::int64_t> weights, unsigned row) {
    slack_.assign(size_ + 1, unreached);
    in_tree_.assign(size_ + 1, 0);
    unsigned column = size_;
    row_of_[column] = row;
    while (row_of_[column] != no_row) column = relax(weights, column);
    for (; column != size_; column = reached_from_[column]) {
        row_of_[column] = row_of_[reached_from_[column]];
    }
}

// Adds `column` and its row to the tree, moves the prices until another column is tight, and
// returns that one.
unsigned assignment_solver::relax(std::span<const std::int64_t> weights, unsigned column) {
    in_tree_[column] = 1;
    const unsigned row = row_of_[column];
    unsigned nearest = size_;
    std::int64_t least = unreached;
    for (unsigned other = 0; other < size_; ++other) {
        if (in_tree_[other] != 0) continue;
        const std::int64_t slack =
            row_price_[row] + column_price_[other] - weights[row * size_ + other];
        if (slack < slack_[other]) {
            slack_[other] = slack;
            reached_from_[other] = column;
        }
        // Among equals a free column ends the search, which matters when most weights are equal.
        if (slack_[other] < least || (slack_[other] == least && row_of_[other] == no_row)) {
            least = slack_[other];
            nearest = other;
        }
    }
    for (unsigned other = 0; other <= size_; ++other) {
        if (in_tree_[other] != 0) {
            row_price_[row_of_[other]] -= least;
            column_price_[other] += least;
        } else {
            slack_[other] -= least;
        }
    }
    return nearest;
}

}  // namespace crosspoint::rtl
