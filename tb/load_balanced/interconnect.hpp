#pragma once

#include <crosspoint/rtl_models/load_balanced.hpp>
#include <crosspoint/tb/scenario.hpp>

#include <cstdint>
#include <vector>

#include "tb/scenario/key.hpp"

namespace crosspoint::tb {

/// `interconnect` and `interconnect-file`.
std::vector<key> interconnect_keys();

/// The patterns and buffer of a scenario. Refuses a bad pattern file with its line.
rtl::load_balanced_parameters load_balanced_parameters_of(const scenario& subject);

/// Whether each port meets each central stage exactly once in a period.
bool meets_each_once(const rtl::connection_pattern& pattern);

/// Where the patterns put a cell, from its header alone.
class route_map {
public:
    explicit route_map(const rtl::load_balanced_parameters& patterns);

    [[nodiscard]] unsigned ports() const { return first_stage_.ports(); }
    /// How many positions there are: the longest time between two reads of one VOQ.
    [[nodiscard]] unsigned positions() const { return positions_; }

    [[nodiscard]] unsigned stage(rtl::cell seen) const {
        return first_stage_.in_slot(seen.arrival_slot())[seen.input()];
    }
    /// The writes that its central stage took since its VOQ was last read.
    [[nodiscard]] unsigned position(rtl::cell seen, unsigned stage) const {
        const auto phase = static_cast<unsigned>(seen.arrival_slot() % period_);
        const unsigned queue = stage * ports() + seen.output();
        const std::uint16_t* const first = &reads_[first_read_[queue]];
        const std::uint16_t* const last = &reads_[first_read_[queue + 1] - 1];
        const std::uint16_t* read = last;
        while (read != first && *read > phase) --read;
        return phase >= *read ? phase - *read : phase + period_ - *last;
    }

private:
    rtl::connection_pattern first_stage_;
    unsigned period_;  // Of the second stage.
    unsigned positions_ = 1;
    std::vector<std::uint16_t> reads_;  // The slots of the period, in order, for each VOQ in turn.
    std::vector<std::uint32_t> first_read_;
};

}  // namespace crosspoint::tb
