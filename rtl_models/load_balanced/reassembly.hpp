#pragma once

#include <crosspoint/rtl_models/load_balanced.hpp>

#include <cstdint>
#include <vector>

#include "rtl_models/bits/large_table.hpp"
#include "rtl_models/bits/tuning.hpp"
#include "rtl_models/load_balanced/reorder_buffers.hpp"
#include "rtl_models/load_balanced/stages.hpp"

namespace crosspoint::rtl {

/// The resequencing and reassembly unit of every output.
///
/// A cell passes as soon as its predecessor has. Nobody reports a lost cell, but each central VOQ
/// is a FIFO, so reading it shows that nothing older than the cell read, or than now if it is
/// empty, can still come from it. The least of those times over the stages is the output's
/// *horizon*. A cell that is missing behind the horizon is lost, and the unit stops waiting for it.
///
/// Assumes:  cells are stamped with the slots since reset, a packet's cells have consecutive
///           stamps, and each output meets each stage.
/// Promises: exactly the packets that lost no cell are delivered, each flow's in order. Nothing is
///           held once every VOQ of the output has been read past it.
class reassembly {
public:
    explicit reassembly(unsigned ports);

    /// Takes the cells of one slot, each at its output, and replaces `events` with what follows.
    /// An empty setting is no slot.
    void commit(const matching& setting, const linked_list& cells, reassembly_events& events);
    /// Back to the state that it was built in.
    void clear();

    /// Cells that wait for their turn, or for the rest of their packet.
    [[nodiscard]] std::uint64_t held() const;
    /// The first kind, at one output. The reference stays valid, for waveforms.
    [[nodiscard]] const std::uint32_t& reorder_depth(unsigned output) const {
        return outputs_[output].depth;
    }
    [[nodiscard]] unsigned ports() const { return ports_; }

private:
    static constexpr std::uint64_t never = ~std::uint64_t{0};
    /// Flows share an alarm in groups of this many inputs.
    static constexpr unsigned group_size = 16;

    struct alignas(32) flow {
        cell passed = no_cell;  ///< The latest to leave the reorder buffer.
        cell first{};           ///< Of the packet under assembly, if there is one.
        reorder_buffers::buffer early{};
        std::uint64_t missing = never;  ///< The stamp of the cell that it waits for.
    };
    /// An alarm is at most the earliest `missing` below it, and rings once the horizon is past it.
    struct alignas(32) output_state {
        std::uint64_t horizon = 0;
        std::uint64_t seen = 0;  ///< What this slot's read shows.
        std::uint64_t alarm = never;
        std::uint32_t depth = 0;
    };

    [[nodiscard]] std::uint32_t flow_of(const linked_cell& arrived) const {
        return arrived.port * row_length_ + arrived.header.input();
    }
    void prefetch(const matching& setting, const linked_list& cells) const;
    void receive(const linked_list& cells, reassembly_events& events);
    template <unsigned Levels>
    void raise_horizons(const matching& setting, reassembly_events& events);
    void answer_alarm(unsigned output, reassembly_events& events);
    void stop_waiting(flow& own, output_state& output, reassembly_events& events);
    static void pass_followers(flow& own, output_state& output, reorder_buffers::editor& buffers,
                               reassembly_events& events);
    static void assemble(flow& into, cell part, reassembly_events& events);
    static void discard(flow& from, reassembly_events& events);

    unsigned ports_;
    unsigned row_length_;  ///< The ports, rounded up to whole groups.
    unsigned leaves_;
    std::uint64_t slot_ = 0;
    large_table<flow> flows_;  ///< A row for each output.
    large_table<std::uint64_t> group_alarms_;
    std::vector<output_state> outputs_;
    large_table<std::uint64_t> oldest_;  ///< For each output, a tree of minima over the stages.
    reorder_buffers buffers_;
    instruction_set best_;
};

}  // namespace crosspoint::rtl
