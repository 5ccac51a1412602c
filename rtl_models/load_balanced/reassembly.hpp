#pragma once

#include <crosspoint/rtl_models/load_balanced.hpp>

#include <cstdint>
#include <queue>
#include <utility>
#include <vector>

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
/// stamps,
///           and each output meets each stage.
/// Promises: exactly the packets that lost no cell are delivered, each flow's in order. Nothing is
///           held once every VOQ of the output has been read past it.
class reassembly {
public:
    explicit reassembly(unsigned ports);

    /// Takes the cells of one slot, each at its output, and replaces `events` with what follows.
    /// An empty setting is no slot.
    void commit(const matching& setting, const linked_list& cells, reassembly_events& events);

    /// Cells that wait for their turn, or for the rest of their packet.
    [[nodiscard]] std::uint64_t held() const;
    /// The first kind, at one output. The reference stays valid, for waveforms.
    [[nodiscard]] const std::uint32_t& reorder_depth(unsigned output) const {
        return depths_[output];
    }
    [[nodiscard]] unsigned ports() const { return ports_; }

private:
    static constexpr std::uint64_t never = ~std::uint64_t{0};

    struct flow {
        cell passed = no_cell;           ///< The latest to leave the reorder buffer.
        cell_run open;                   ///< The packet under assembly, if it has cells.
        std::vector<linked_cell> early;  ///< A heap, oldest first.
        std::uint64_t alarm = never;     ///< The earliest horizon at which it is looked at again.
    };
    /// (horizon, input), earliest first.
    using alarm = std::pair<std::uint64_t, unsigned>;
    using alarm_queue = std::priority_queue<alarm, std::vector<alarm>, std::greater<>>;

    [[nodiscard]] std::uint64_t horizon(unsigned output) const {
        return oldest_[2 * ports_ * output + 1];
    }
    void raise_horizon(unsigned output, unsigned stage, std::uint64_t oldest_possible);
    void receive(const linked_cell& arrived, reassembly_events& events);
    void settle(unsigned input, unsigned output, reassembly_events& events);
    static void assemble(flow& into, const linked_cell& next, reassembly_events& events);

    unsigned ports_;
    std::uint64_t slot_ = 0;
    std::vector<flow> flows_;            ///< By output, then input.
    std::vector<std::uint64_t> oldest_;  ///< For each output, a tree of minima over the stages.
    std::vector<alarm_queue> alarms_;
    std::vector<std::uint32_t> depths_;
    std::vector<std::uint64_t> seen_;  ///< By output: what this slot's read shows.
};

}  // namespace crosspoint::rtl
