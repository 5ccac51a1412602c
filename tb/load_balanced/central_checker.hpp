#pragma once

#include <crosspoint/rtl_models/load_balanced.hpp>

#include <vector>

#include "tb/load_balanced/route_map.hpp"
#include "tb/slotted/scoreboard.hpp"

namespace crosspoint::tb {

/// Checks the central VOQs, whose order within a slot the common scoreboard does not know:
///   interconnect       a VOQ is read exactly when the pattern connects it and it holds a cell;
///   read-before-write  no cell leaves in the slot of its arrival;
///   buffer-size        a cell is dropped exactly when its VOQ is full after the read.
class central_checker final : public slot_observer {
public:
    /// `board` numbers the VOQs output · ports + stage, and must see each slot first.
    central_checker(rtl::load_balanced_parameters expected, const scoreboard& board);

    void declare(measurement_plan& /*plan*/) override {}
    void observe(const slot_events& events) override;
    void collect(batch& /*into*/) override {}
    void finish(result& measured) override;

private:
    void check_reads(const slot_events& events);
    void check_writes(const slot_events& events);
    void expect_reads(std::uint64_t slot);

    rtl::load_balanced_parameters expected_;
    stage_map stages_;
    const scoreboard& board_;
    unsigned ports_;
    const std::uint16_t* output_of_;  // By stage, in the coming slot.
    std::vector<std::uint16_t> due_;  // By output: whether a cell must leave in that slot.
    invariant interconnect_{"interconnect"};
    invariant read_before_write_{"read-before-write"};
    invariant buffer_{"buffer-size"};
};

}  // namespace crosspoint::tb
