#include "analytical/pim/tagged_slot.hpp"

#include <algorithm>

namespace crosspoint::analytical {

// Input i gets at most one cell, so an arrival at the tagged VOQ excludes a fresh row rival.
void tagged_slot::arrive(const tagged_state& from,
                         const std::function<void(const contest&, double)>& sink) const {
    const std::size_t longer = from.length + (buffer == from.length ? 0 : 1);
    const double wakes_row = arrival * static_cast<double>(ports - 1 - from.row);
    const double quiet = std::max(0.0, 1 - arrival - wakes_row);
    const series wakes_column = binomial(ports - 1 - from.column, arrival);
    for (std::size_t fresh = 0; fresh < wakes_column.size(); ++fresh) {
        const std::size_t column = from.column + fresh;
        const double weight = wakes_column[fresh];
        sink({{longer, from.row, column}, true, 0, fresh}, weight * arrival);
        sink({{from.length, from.row, column}, false, 0, fresh}, weight * quiet);
        if (wakes_row > 0)
            sink({{from.length, from.row + 1, column}, false, 1, fresh}, weight * wakes_row);
    }
}

void depart(const tagged_state& contending, const outcome_table& outcomes, const emptying& empties,
            double weight, const move_sink& sink) {
    const auto [length, row, column] = contending;
    const outcome& served = outcomes[row][column];
    if (length > 0) sink({length - 1, row, column}, weight * served[tagged_voq]);

    outcome emptied{};
    for (const std::size_t rivals : {nobody, row_rival, column_rival, both_rivals}) {
        const double row_empties = (rivals & row_rival) != 0 ? empties.row : 0;
        const double column_empties = (rivals & column_rival) != 0 ? empties.column : 0;
        const double probability = weight * std::max(0.0, served[rivals]);
        emptied[nobody] += probability * (1 - row_empties) * (1 - column_empties);
        emptied[row_rival] += probability * row_empties * (1 - column_empties);
        emptied[column_rival] += probability * (1 - row_empties) * column_empties;
        emptied[both_rivals] += probability * row_empties * column_empties;
    }
    sink(contending, emptied[nobody]);
    if (row > 0) sink({length, row - 1, column}, emptied[row_rival]);
    if (column > 0) sink({length, row, column - 1}, emptied[column_rival]);
    if (row > 0 && column > 0) sink({length, row - 1, column - 1}, emptied[both_rivals]);
}

}  // namespace crosspoint::analytical
