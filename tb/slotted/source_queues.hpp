#pragma once

#include <cstdint>

#include "rtl_models/fabrics/slotted_fabric.hpp"
#include "rtl_models/links/cell_table.hpp"
#include "rtl_models/links/waiting_lines.hpp"
#include "tb/measure/plan.hpp"

namespace crosspoint::tb {

/// Where cells wait for a switch that can refuse them. The switch sees each cell stamped with the
/// slot in which it entered. This gives the cells that come out their first stamps back, and
/// measures `source_wait`, the mean of the difference.
class source_queues {
public:
    source_queues(unsigned inputs, unsigned classes) : lines_(inputs, classes) {}

    /// Queues the arrivals of `slot`, and returns its offers.
    const rtl::cell_list& offer(std::uint64_t slot, const rtl::cell_list& arrivals);
    /// Ends the slot.
    void settle(const rtl::slot_outcome& outcome, bool counts);

    /// Of the latest slot, as the switch saw them.
    [[nodiscard]] const rtl::cell_list& entered() const { return entered_; }
    /// Of the latest slot, with their first stamps.
    [[nodiscard]] const rtl::cell_list& departures() const { return departures_; }
    [[nodiscard]] const rtl::cell_list& drops() const { return drops_; }
    /// The cells that still waited as it ended.
    [[nodiscard]] std::uint64_t waiting() const { return waiting_; }

    void declare(measurement_plan& plan);
    void collect(batch& into);

private:
    void restore(const rtl::cell_list& cells, rtl::cell_list& originals);

    rtl::waiting_lines lines_;
    rtl::cell_table<rtl::cell> delayed_;  // The originals of cells in the switch that had to wait.
    rtl::cell_list entered_;
    rtl::cell_list originals_;
    rtl::cell_list departures_;
    rtl::cell_list drops_;
    std::uint64_t waiting_ = 0;
    std::uint64_t entries_ = 0;
    std::uint64_t waits_ = 0;
    std::optional<std::size_t> first_sum_;
};

}  // namespace crosspoint::tb
