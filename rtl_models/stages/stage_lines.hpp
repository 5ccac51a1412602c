#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>

/// What goes from stage to stage, and what a stage shows to monitors.
namespace crosspoint::rtl {

/// A cell, with the header that it entered the fabric with, on a line between two stages.
struct cell_on_line {
    cell header;
    std::uint32_t line = 0;
};
using line_list = traffic::slot_list<cell_on_line>;

/// Since reset.
struct stage_counts {
    std::uint64_t passed = 0;
    std::uint64_t dropped = 0;
    /// Slots that the cells which passed spent in the elements, and any cell on a line before them.
    std::uint64_t waited = 0;
};

/// One slot at the ports of a stage's elements. A cell is stamped with the slot in which it reached
/// its element, and has the stage's incoming and outgoing lines as its input and output.
struct stage_log {
    cell_list offers;
    cell_list refused;
    cell_list departures;
    cell_list drops;

    void clear() {
        for (cell_list* each : {&offers, &refused, &departures, &drops}) each->clear();
    }
};

struct stage_record {
    stage_counts counts;
    stage_log log;  ///< Of the latest slot that was to be logged.
};

}  // namespace crosspoint::rtl
