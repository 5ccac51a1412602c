#include "rtl_models/schedulers/assignment.hpp"

#include <crosspoint/traffic/cell.hpp>

#include <algorithm>
#include <functional>
#include <limits>

namespace crosspoint::rtl {
namespace {

constexpr unsigned nobody = std::numeric_limits<unsigned>::max();
constexpr std::int64_t unreached = std::numeric_limits<std::int64_t>::max();

// Free columns rank from the last down, and then the taken ones from the first up.
constexpr unsigned first_taken_rank = traffic::max_ports;

unsigned column_at(std::int64_t distance) {
    const unsigned rank = static_cast<unsigned>(distance) % (2 * first_taken_rank);
    return rank < first_taken_rank ? first_taken_rank - 1 - rank : rank - first_taken_rank;
}

}  // namespace

void assignment_solver::start(unsigned size) {
    static_assert(unit == 2 * first_taken_rank);
    edges_.clear();
    rows_.clear();
    columns_.resize(size);
    for (unsigned column = 0; column < size; ++column) {
        columns_[column] = {first_taken_rank - 1 - column, unreached, nobody, nobody};
    }
    last_free_ = size - 1;
}

void assignment_solver::end_row() {
    const auto row = static_cast<unsigned>(rows_.size());
    rows_.push_back({0, rows_.empty() ? 0 : rows_.back().end_edge, edges_.size()});
    while (columns_[last_free_].row != nobody) --last_free_;
    search_from(row);
    augment(row);
}

// A free column costs nothing and wins a tie. So of a row's weights of 0, only that of the last
// free column can lie on the path.
void assignment_solver::search_from(unsigned row) {
    nearest_free_ = unreached;
    frontier_.clear();
    std::int64_t distance = 0;
    for (unsigned from = nobody;; row = columns_[from].row) {
        const row_state own = rows_[row];
        const std::int64_t offset = (distance & -unit) + own.price;
        reach(last_free_, offset + columns_[last_free_].price, from);
        for (std::size_t index = own.first_edge; index < own.end_edge; ++index) {
            const auto [weight, column] = edges_[index];
            reach(column, offset + columns_[column].price - weight, from);
        }
        do {
            if (frontier_.empty() || frontier_.front() > nearest_free_) return;
            distance = frontier_.front();
            std::pop_heap(frontier_.begin(), frontier_.end(), std::greater<>());
            frontier_.pop_back();
            from = column_at(distance);
        } while (distance != columns_[from].distance);  // It has since come nearer.
    }
}

inline void assignment_solver::reach(unsigned column, std::int64_t distance, unsigned from) {
    column_state& target = columns_[column];
    if (distance >= std::min(target.distance, nearest_free_)) return;
    target.reached_from = from;
    if (target.row == nobody) {
        nearest_free_ = distance;
        return;
    }
    if (target.distance == unreached) reached_.push_back(column);
    target.distance = distance;
    frontier_.push_back(distance);
    std::push_heap(frontier_.begin(), frontier_.end(), std::greater<>());
}

void assignment_solver::augment(unsigned row) {
    const std::int64_t length = nearest_free_ & -unit;
    rows_[row].price = -length;
    for (const unsigned column : reached_) {
        column_state& passed = columns_[column];
        const std::int64_t lead = std::max<std::int64_t>(0, length - (passed.distance & -unit));
        passed.price += lead;
        rows_[passed.row].price -= lead;
        passed.distance = unreached;
    }
    reached_.clear();
    unsigned column = column_at(nearest_free_);
    columns_[column].price = first_taken_rank + column;
    for (; columns_[column].reached_from != nobody; column = columns_[column].reached_from) {
        columns_[column].row = columns_[columns_[column].reached_from].row;
    }
    columns_[column].row = row;
}

}  // namespace crosspoint::rtl
