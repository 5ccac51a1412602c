#pragma once

#include <crosspoint/rtl_models/iterative.hpp>

#include <algorithm>
#include <stdexcept>

#include "rtl_models/arbiters/arbiter_banks.hpp"

/// The behaviour of the grant and accept stages, for the scheduler and the modules alike.
namespace crosspoint::rtl {

/// Translates between inputs and outputs, and granters and accepters.
class iteration_layout {
public:
    iteration_layout(const iterative_design& design, const scheduler_parameters& parameters)
        : outputs_grant_(design.granting == side::outputs), parameters_(parameters) {
        if (parameters.iterations == 0)
            throw std::invalid_argument("iterations must be at least 1");
    }

    [[nodiscard]] bool outputs_grant() const { return outputs_grant_; }
    [[nodiscard]] unsigned granters() const {
        return outputs_grant_ ? parameters_.size.outputs : parameters_.size.inputs;
    }
    [[nodiscard]] unsigned accepters() const {
        return outputs_grant_ ? parameters_.size.inputs : parameters_.size.outputs;
    }
    /// Those that can do anything: each adds a connection, until the matching is maximal.
    [[nodiscard]] unsigned iterations() const {
        return std::min({parameters_.iterations, granters(), accepters()});
    }

    [[nodiscard]] const bit_matrix& by_granter(const request_matrix& requests) const {
        return outputs_grant_ ? requests.by_output : requests.by_input;
    }

    [[nodiscard]] bank_parameters grant_bank() const {
        return {granters(), iterations(), parameters_.seed, "grant"};
    }
    [[nodiscard]] bank_parameters accept_bank() const {
        return {accepters(), iterations(), parameters_.seed, "accept"};
    }

private:
    bool outputs_grant_;
    scheduler_parameters parameters_;
};

/// Each of `granters` grants one of the `unmatched` accepters in its row of `requests`, which it
/// must have. Sets those bits in `grants`, a row for each accepter, and returns who got one.
template <class Tuning, class Logic, class Mask = typename Tuning::mask>
Mask grant(Logic arbiters, const std::uint64_t* __restrict requests, const Mask& granters,
           const Mask& unmatched, std::uint64_t* __restrict grants) {
    Mask granted;
    granters.for_each([&](unsigned granter) {
        const Mask wanting = Tuning::of_row(requests, granter, unmatched);
        const unsigned winner = arbiters.template choose<Tuning>(granter, wanting);
        grants[std::size_t{winner} * Tuning::words + Mask::word_of(granter)] |= Mask::bit(granter);
        granted.add(winner);
    });
    return granted;
}

/// Each of `granted` accepts one grant from its row; calls `connect(granter, accepter)`.
template <class Tuning, class Logic, class Connect, class Mask = typename Tuning::mask>
void accept(Logic arbiters, const std::uint64_t* grants, const Mask& granted, Connect connect) {
    granted.for_each([&](unsigned accepter) {
        connect(arbiters.template choose<Tuning>(accepter, Mask::of_row(grants, accepter)),
                accepter);
    });
}

/// Calls `visit` with each connection that moves priorities: those of the first iteration, which
/// come first in `chosen`. Moving them on later ones would let iSLIP starve a queue.
template <class Arbiters, class Visit>
void for_each_favoured(const matching& chosen, Visit visit) {
    if constexpr (Arbiters::has_priority) {
        for (const connection made : chosen) {
            if (made.iteration > 0) break;
            visit(made);
        }
    }
}

/// Tells the bank on side `own` of a connection that moves its priorities.
template <class Arbiters>
void favour(Arbiters& arbiters, side own, connection made) {
    if (own == side::outputs) {
        arbiters.favour_after(made.output, made.input);
    } else {
        arbiters.favour_after(made.input, made.output);
    }
}

constexpr side opposite(side one) {
    return one == side::inputs ? side::outputs : side::inputs;
}

}  // namespace crosspoint::rtl
