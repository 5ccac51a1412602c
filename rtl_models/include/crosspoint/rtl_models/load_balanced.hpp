#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <iosfwd>
#include <memory>
#include <vector>

/// The plain C++ values of a load-balanced switch: what sets it up, and what its wires carry.
namespace crosspoint::rtl {

/// A periodic sequence of permutations for one crossbar. Immutable, and cheap to copy.
class connection_pattern {
public:
    /// In slot t, port p leads to `slots[t mod period][p]`. Throws std::invalid_argument unless
    /// they are all permutations of one size.
    explicit connection_pattern(const std::vector<std::vector<unsigned>>& slots);

    /// The same, except that each pass begins one slot further into the sequence.
    [[nodiscard]] connection_pattern rotating() const;

    [[nodiscard]] unsigned ports() const { return ports_; }
    /// The fewest slots after which the connections repeat.
    [[nodiscard]] std::uint64_t period() const { return rotates_ ? length_ * length_ : length_; }

    /// Where each port leads in `slot`.
    [[nodiscard]] const std::uint16_t* in_slot(std::uint64_t slot) const {
        return table_->data() + (rotates_ ? slot + slot / length_ : slot) % length_ * ports_;
    }

private:
    std::shared_ptr<const std::vector<std::uint16_t>> table_;
    unsigned ports_ = 0;
    std::uint64_t length_ = 1;
    bool rotates_ = false;
};

/// The two crossbar patterns and the central buffers of a load-balanced switch.
struct load_balanced_parameters {
    connection_pattern first_stage;  ///< From inputs to central stages.
    /// From central stages to outputs. Each output must meet each stage.
    connection_pattern second_stage;
    buffer_size buffer{};  ///< Cells in each central VOQ, at least one.
};

/// A cell inside the switch. It names its predecessor from the same input to the same output, which
/// is all that an output needs to restore the order and to notice a gap.
struct linked_cell {
    cell header;
    cell previous;
    std::uint32_t port = 0;  ///< The input, central stage or output that it is at.

    friend bool operator==(linked_cell, linked_cell) = default;
};
using linked_list = traffic::slot_list<linked_cell>;

/// Consecutive cells of one packet.
struct cell_run {
    cell first;
    cell last;
    std::uint64_t cells = 0;

    friend bool operator==(cell_run, cell_run) = default;
};

/// What the resequencing and reassembly units finished in one slot.
struct reassembly_events {
    cell_list in_order;                      ///< Cells that left the reorder buffers.
    traffic::slot_list<cell_run> delivered;  ///< Whole packets.
    traffic::slot_list<cell_run> discarded;  ///< What arrived of broken ones.

    friend bool operator==(const reassembly_events&, const reassembly_events&) = default;
};

std::ostream& operator<<(std::ostream& out, linked_cell value);
std::ostream& operator<<(std::ostream& out, cell_run value);
std::ostream& operator<<(std::ostream& out, const reassembly_events& value);

}  // namespace crosspoint::rtl
