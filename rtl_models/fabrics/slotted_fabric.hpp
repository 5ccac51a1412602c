#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "rtl_models/links/readiness.hpp"

namespace crosspoint::rtl {

class cell_queues;
class connection_pattern;
struct pool_terms;

/// Queues of one size, in a grid by rows. A cell waits in the row of its input, if there are
/// several, and in the column of its output or group of adjacent outputs.
struct buffer_bank {
    const cell_queues* queues = nullptr;
    unsigned rows = 1;
    /// Cells that a queue can hold once a slot's arrivals are in; 2^32 - 1 or more if unlimited.
    std::uint64_t capacity = 0;
    /// In place of `queues`, from a fabric that only counts its cells: column after column.
    std::span<const std::uint32_t> lengths{};
    /// Set if the rows take turns instead: each slot reads them by one pattern, from rows to
    /// columns, and then writes them by the other, from inputs to rows.
    const connection_pattern* reads = nullptr;
    const connection_pattern* writes = nullptr;
    /// Set if the queues share a pool, which has `free` places. Each output's classes are adjacent.
    const pool_terms* pool = nullptr;
    std::int64_t free = 0;

    [[nodiscard]] bool exists() const { return queues != nullptr || !lengths.empty(); }
};

/// What a switch did in one slot. The lists are its own, and last until its next slot.
struct slot_outcome {
    const cell_list& refused;     ///< Offers that it did not take, and that stay with their sender.
    const cell_list& departures;  ///< Only to sinks that are ready.
    const cell_list& drops;       ///< Of this slot's offers, or of cells that had waited.
};

/// The boundary of any slotted switch, in plain C++.
///
/// Assumes:  an offer is stamped with the current slot, counted from 0, so one that was refused
///           comes again with a new stamp. An input offers at most one cell of each class, side by
///           side and most urgent first (traffic/cell_class.hpp). Only traffic that keeps queues
///           full offers more, and only to a switch that never refuses.
/// Promises: a switch that refuses takes at most one cell from an input in a slot. A cell that it
///           takes comes out once, unchanged, as a departure or a drop, in that slot or later. Its
///           header is therefore its identity, and the key to a `cell_table`.
class slotted_fabric {
public:
    virtual ~slotted_fabric() = default;

    virtual slot_outcome run_slot(const cell_list& offers, const readiness& ready) = 0;

    /// One slot of a switch that never refuses, with every sink ready. Appends to both lists.
    void step(const cell_list& arrivals, cell_list& departures, cell_list& drops) {
        const slot_outcome outcome = run_slot(arrivals, {});
        departures.append(outcome.departures);
        drops.append(outcome.drops);
    }

    // The rest is optional, since a black box can be neither inspected nor copied.

    [[nodiscard]] virtual std::optional<inventory> held() const { return std::nullopt; }
    /// The buffers, numbered from the inputs, for a look between slots. None past the last.
    [[nodiscard]] virtual buffer_bank bank(unsigned /*stage*/) const { return {}; }
    /// A copy with the same queues and priorities, whose random future depends on `salt`. It may
    /// share the lists of its outcomes with the original, so they belong to one thread.
    [[nodiscard]] virtual std::unique_ptr<slotted_fabric> branch(std::uint64_t /*salt*/) const {
        return nullptr;
    }
};

}  // namespace crosspoint::rtl
