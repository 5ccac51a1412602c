#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <memory>
#include <span>

namespace crosspoint::rtl {

class cell_queues;
class connection_pattern;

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

    [[nodiscard]] bool exists() const { return queues != nullptr || !lengths.empty(); }
};

/// A whole switch for the fast engine: the blocks of its modules, called in their order.
class slotted_fabric {
public:
    virtual ~slotted_fabric() = default;

    /// One slot. Appends to `departures` and `drops`.
    virtual void step(const cell_list& arrivals, cell_list& departures, cell_list& drops) = 0;

    [[nodiscard]] virtual inventory held() const = 0;
    /// The buffers, numbered from the inputs, for a look between slots. None past the last.
    [[nodiscard]] virtual buffer_bank bank(unsigned /*stage*/) const { return {}; }

    /// A copy with the same queues and priorities, whose random future depends on `salt`.
    [[nodiscard]] virtual std::unique_ptr<slotted_fabric> branch(std::uint64_t salt) const = 0;
};

}  // namespace crosspoint::rtl
