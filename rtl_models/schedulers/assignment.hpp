#pragma once

#include <cstdint>
#include <vector>

namespace crosspoint::rtl {

/// The assignment of greatest total weight in a sparse square matrix, by the Hungarian method: each
/// row joins along a shortest augmenting path, which Dijkstra's search finds. It is exact, since
/// weights are integers. With r weights it takes O(n r log n) at worst, and about r log n if most
/// rows find a free column nearby.
///
/// Among columns that are equally near, the search takes the last free one, or else the first.
class assignment_solver {
public:
    /// Begins a matrix of `size` rows and columns, at most traffic::max_ports.
    void start(unsigned size);
    /// Of the present row, from 1 to 2^44. The weights that are not given are 0.
    void add_weight(unsigned column, std::int64_t weight) {
        edges_.push_back({weight * unit, column});
    }
    /// Assigns the present row, perhaps by moving earlier ones.
    void end_row();

    /// Once every row has ended.
    [[nodiscard]] unsigned row_of(unsigned column) const { return columns_[column].row; }

private:
    // A distance counts in units, and below them holds the column's rank among equals. So one
    // comparison orders two columns, and a distance tells whose it is.
    static constexpr std::int64_t unit = 2048;

    struct edge {
        std::int64_t weight;
        unsigned column;
    };
    // Dual prices: a row's and a column's together are at least their weight.
    struct row_state {
        std::int64_t price;
        std::size_t first_edge, end_edge;
    };
    struct column_state {
        std::int64_t price;  ///< With its rank.
        std::int64_t distance;
        unsigned row;
        unsigned reached_from;
    };

    void search_from(unsigned row);
    void reach(unsigned column, std::int64_t distance, unsigned from);
    void augment(unsigned row);

    std::vector<edge> edges_;
    std::vector<row_state> rows_;
    std::vector<column_state> columns_;
    unsigned last_free_ = 0;
    std::int64_t nearest_free_ = 0;       ///< Its distance.
    std::vector<std::int64_t> frontier_;  ///< A heap of the distances of taken columns.
    std::vector<unsigned> reached_;       ///< The taken columns that have a distance.
};

}  // namespace crosspoint::rtl
