#pragma once

#include <crosspoint/rtl_models/load_balanced.hpp>

#include <cstdint>
#include <limits>
#include <vector>

#include "rtl_models/bits/large_table.hpp"
#include "rtl_models/bits/tuning.hpp"
#include "rtl_models/load_balanced/horizons.hpp"
#include "rtl_models/load_balanced/reorder_buffers.hpp"
#include "rtl_models/load_balanced/stages.hpp"

namespace crosspoint::rtl {

/// The resequencing and reassembly unit of every output.
///
/// A cell passes as soon as its predecessor has. Nobody reports a lost cell, but one that is
/// missing behind its output's horizon (see `horizons`) is lost, and the unit stops waiting for it.
///
/// Assumes:  cells are stamped with the slots since reset, a packet's cells have consecutive
///           stamps, an output gets at most one cell a slot, and each output meets each stage.
/// Promises: exactly the packets that lost no cell are delivered, each flow's in order. Nothing is
///           held once every VOQ of the output has been read past it.
class reassembly {
public:
    /// `is_cyclic` is as for `horizons`.
    explicit reassembly(unsigned ports, bool is_cyclic = false);

    /// Takes the cells of one slot, each at its output, and replaces `events` with what follows.
    /// An empty setting is no slot.
    void commit(const matching& setting, const linked_list& cells, reassembly_events& events);
    /// Back to the state that it was built in.
    void clear();

    /// Cells that wait for their turn, or for the rest of their packet.
    [[nodiscard]] std::uint64_t held() const;
    /// The first kind, at one output. The reference stays valid, for waveforms.
    [[nodiscard]] const std::uint32_t& reorder_depth(unsigned output) const {
        return depths_[output];
    }
    [[nodiscard]] unsigned ports() const { return ports_; }

private:
    using time = std::int64_t;
    static constexpr time never = std::numeric_limits<time>::max();
    /// Flows share an alarm in groups of this many inputs.
    static constexpr unsigned group_size = 8;

    struct alignas(32) flow {
        cell passed = no_cell;  ///< The latest to leave the reorder buffer.
        cell first{};           ///< Of the packet under assembly, if there is one.
        reorder_buffers::buffer early{};
        cell awaited = reorder_buffers::end_of_time;  ///< By the oldest cell in `early`.

        /// The stamp of the cell that it waits for.
        [[nodiscard]] time missing() const;
    };
    class flow_table;

    void sort_arrivals(const linked_list& cells, cell_list& in_order);
    void buffer_early_cells();
    void pass_followers(flow& own, reorder_buffers::editor& buffers, cell_list& in_order);
    void assemble(std::size_t from, reassembly_events& events);
    void answer_alarms(reassembly_events& events);
    void answer_alarm(unsigned output, reassembly_events& events);
    [[gnu::noinline]] void stop_waiting(flow& own, time horizon, reassembly_events& events);

    unsigned ports_;
    unsigned row_length_;  ///< The ports, rounded up to whole groups.
    bool is_cyclic_;
    large_table<flow> flows_;  ///< A row for each output.
    /// An alarm is at most the earliest `missing` below it, and rings once the horizon is past it.
    large_table<time> group_alarms_;
    std::vector<time> alarms_;  ///< By output.
    std::vector<std::uint32_t> depths_;
    horizons horizons_;
    reorder_buffers buffers_;
    /// Of this slot: the cells that came before their turn, and the flows whose awaited cell came.
    traffic::slot_list<const linked_cell*> early_;
    traffic::slot_list<flow*> unblocked_;
    instruction_set best_;
};

}  // namespace crosspoint::rtl
