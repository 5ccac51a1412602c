#pragma once

#include <crosspoint/rtl_models/load_balanced.hpp>

#include <cstdint>
#include <memory>
#include <vector>

#include "rtl_models/bits/large_table.hpp"

/// Where the patterns put a cell, from its header alone.
namespace crosspoint::tb {

/// Remainders without a division (Lemire, Kaser and Kurz): exact for slots below 2^40 and periods
/// up to 2^24.
class slot_cycle {
public:
    explicit slot_cycle(std::uint64_t period)
        : period_(period), inverse_(~std::uint64_t{0} / period + 1) {}

    [[nodiscard]] unsigned period() const { return static_cast<unsigned>(period_); }
    [[nodiscard]] unsigned phase_of(std::uint64_t slot) const {
        __extension__ using wide = unsigned __int128;
        return static_cast<unsigned>(wide{inverse_ * slot} * period_ >> 64);
    }

private:
    std::uint64_t period_;
    std::uint64_t inverse_;
};

/// The central stage that a cell is written to.
class stage_map {
public:
    /// What a loop needs of it, in three registers. It lasts as long as any copy of the map.
    struct view {
        slot_cycle cycle;
        const std::uint16_t* const* rows;

        unsigned operator()(rtl::cell seen) const {
            return rows[cycle.phase_of(seen.arrival_slot())][seen.input()];
        }
    };

    explicit stage_map(rtl::connection_pattern first_stage);

    /// By input.
    [[nodiscard]] const std::uint16_t* in_slot(std::uint64_t slot) const {
        return view_.rows[view_.cycle.phase_of(slot)];
    }
    unsigned operator()(rtl::cell seen) const { return view_(seen); }
    [[nodiscard]] view viewed() const { return view_; }

private:
    rtl::connection_pattern pattern_;  // Owns the rows.
    std::shared_ptr<std::vector<const std::uint16_t*>> rows_;
    view view_;
};

/// A cell's *position* is the number of writes that its central stage took since its VOQ was last
/// read.
class route_map {
public:
    route_map(const rtl::connection_pattern& first_stage,
              const rtl::connection_pattern& second_stage);

    [[nodiscard]] unsigned ports() const { return ports_; }
    [[nodiscard]] const stage_map& stages() const { return stages_; }
    /// The period of the second stage.
    [[nodiscard]] slot_cycle cycle() const { return cycle_; }
    /// How many positions there are: the longest time between two reads of one VOQ.
    [[nodiscard]] unsigned positions() const { return positions_; }
    /// If so, a cell's delay and its position add up to whole periods.
    [[nodiscard]] bool reads_once_a_period() const { return first_read_.empty(); }

    [[nodiscard]] unsigned position(rtl::cell seen) const {
        return position(cycle_.phase_of(seen.arrival_slot()), stages_(seen), seen.output());
    }
    template <bool KnownToReadOnce = false>
    [[nodiscard]] unsigned position(unsigned phase, unsigned stage, unsigned output) const {
        const unsigned queue = output * ports_ + stage;
        const unsigned read =
            KnownToReadOnce || reads_once_a_period() ? reads_[queue] : latest_read(phase, queue);
        return phase - read + (cycle_.period() & (0U - (phase < read ? 1 : 0)));
    }

private:
    [[nodiscard]] unsigned latest_read(unsigned phase, unsigned queue) const;

    unsigned ports_;
    stage_map stages_;
    slot_cycle cycle_;
    unsigned positions_ = 1;
    rtl::large_table<std::uint16_t>
        reads_;  // The slots of the period, in order, for each VOQ in turn.
    std::vector<std::uint32_t> first_read_;
};

}  // namespace crosspoint::tb
