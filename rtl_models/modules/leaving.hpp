#pragma once

#include <crosspoint/rtl_models/signals.hpp>

namespace crosspoint::rtl {

/// What a module will hold once the next edge has removed the cells that it shows as `leaving`.
inline inventory without(inventory stored, const cell_list& leaving) {
    for (const cell gone : leaving) {
        --stored.cells;
        stored.arrival_slots -= gone.arrival_slot();
    }
    return stored;
}

}  // namespace crosspoint::rtl
