#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace crosspoint::rtl {

/// The assignment of greatest total weight in a square matrix, by the Hungarian method with
/// shortest augmenting paths: O(n^3), and exact, since weights are integers. The object only keeps
/// its work space.
class assignment_solver {
public:
    /// `weights` has `size` rows of `size`. Returns the row of each column.
    std::span<const unsigned> solve(std::span<const std::int64_t> weights, unsigned size);

private:
    void add_row(std::span<const std::int64_t> weights, unsigned row);
    unsigned relax(std::span<const std::int64_t> weights, unsigned column);

    unsigned size_ = 0;  ///< Also the number of the column from which each search starts.
    /// Dual prices: a row's and a column's together are at least their weight.
    std::vector<std::int64_t> row_price_, column_price_, slack_;
    std::vector<unsigned> row_of_, reached_from_;
    std::vector<std::uint8_t> in_tree_;
};

}  // namespace crosspoint::rtl
