#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

#include "rtl_models/arbiters/arbiter_banks.hpp"

namespace crosspoint::rtl {

/// The iterations of round-robin arbiters beyond 64 ports, with the choices of `grant` and
/// `accept`. An accepter takes the grant nearest to its pointer, so it keeps that distance in place
/// of a row of grants. Each loop is short, so that the processor overlaps its turns.
class listed_rounds {
public:
    /// Writes the connections from `next` on, and returns their end.
    template <class Tuning, class Connect>
    connection* match(round_robin_arbiters::logic granting, round_robin_arbiters::logic accepting,
                      unsigned iterations, const bit_matrix& requests, connection* next,
                      Connect connect) {
        using mask = typename Tuning::mask;
        std::size_t granters_left = requests.rows();
        granters_.resize(granters_left);
        grants_.resize(granters_left);
        std::iota(granters_.begin(), granters_.end(), 0);
        nearest_.assign(ring + 1, ring);
        is_matched_.assign(granters_left, 0);
        std::uint16_t* const granters = granters_.data();
        std::uint16_t* const grants = grants_.data();
        std::uint16_t* const nearest = nearest_.data();
        std::uint16_t* const is_matched = is_matched_.data();
        mask unmatched = mask::first(requests.columns());

        for (unsigned iteration = 0; iteration < iterations; ++iteration) {
            for (std::size_t rank = 0; rank < granters_left; ++rank) {
                const unsigned granter = granters[rank];
                grants[rank] = static_cast<std::uint16_t>(Tuning::next_in_row(
                    requests.words(), granter, unmatched, granting.pointers[granter]));
            }
            mask granted;
            for (std::size_t rank = 0; rank < granters_left; ++rank) {
                const unsigned found = grants[rank];
                const unsigned winner = found % ring;
                const unsigned distance = (granters[rank] - accepting.pointers[winner]) % ring;
                nearest[found] = std::min(nearest[found], static_cast<std::uint16_t>(distance));
                granted.add(winner, found < ring);
            }
            if (!granted.any()) break;
            granted.for_each([&](unsigned accepter) {
                const unsigned granter = (nearest[accepter] + accepting.pointers[accepter]) % ring;
                *next++ = connect(granter, accepter, iteration);
                is_matched[granter] = ring;
            });
            unmatched.remove(granted);
            std::size_t kept = 0;
            for (std::size_t rank = 0; rank < granters_left; ++rank) {
                const std::uint16_t granter = granters[rank];
                granters[kept] = granter;
                kept += 1 - (is_matched[granter] | grants[rank]) / ring;
            }
            granters_left = kept;
        }
        return next;
    }

private:
    static constexpr unsigned ring = traffic::max_ports;  // Also the grant to nobody.

    // Wires, not state.
    std::vector<std::uint16_t> granters_;  // Those that may yet be matched.
    std::vector<std::uint16_t> grants_;    // Of each of those.
    std::vector<std::uint16_t> nearest_;
    std::vector<std::uint16_t> is_matched_;
};

}  // namespace crosspoint::rtl
