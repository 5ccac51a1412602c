#pragma once

#include <crosspoint/traffic/cell.hpp>

#include <cstdint>

namespace crosspoint::tb {

/// What the scoreboard needs of a slot's departures taken together.
struct departure_sums {
    std::uint64_t arrival_slots = 0;
    /// How many differ modulo 64. If there is one for each cell, none was used twice.
    std::uint32_t inputs = 0;
    std::uint32_t outputs = 0;
};

using departure_adder = departure_sums (*)(const traffic::cell_list& departures);

/// The quickest for this processor.
departure_adder best_departure_adder();

}  // namespace crosspoint::tb
