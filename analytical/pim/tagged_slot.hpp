#pragma once

/// One slot of the tagged-queue chain: the paper's equations (7), (12) and (13), derived from its
/// definitions as (arrivals) × (who is served) × (whether a served rival empties).

#include <cstddef>
#include <functional>
#include <optional>

#include "analytical/pim/tagged_chain.hpp"
#include "analytical/pim/tagged_matching.hpp"

namespace crosspoint::analytical {

/// The state after a slot's arrivals, and the rivals among it that have just become busy.
struct contest {
    tagged_state state;
    bool tagged_arrival;
    std::size_t fresh_row;
    std::size_t fresh_column;
};

struct emptying {
    double row;     ///< P(a row rival that is served held one cell).
    double column;  ///< The same for a column rival.
};

struct tagged_slot {
    std::size_t ports;
    double arrival;  ///< Per VOQ.
    std::optional<std::size_t> buffer;

    /// Gives every way in which the arrivals can leave `from`.
    void arrive(const tagged_state& from,
                const std::function<void(const contest&, double)>& sink) const;
};

/// Gives every way in which the matching can end a slot, with its probability times `weight`.
void depart(const tagged_state& contending, const outcome_table& outcomes, const emptying& empties,
            double weight, const move_sink& sink);

}  // namespace crosspoint::analytical
