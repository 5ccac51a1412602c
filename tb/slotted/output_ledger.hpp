#pragma once

#include <crosspoint/traffic/cell.hpp>

#include <array>
#include <cstdint>
#include <vector>

#include "rtl_models/bits/tuning.hpp"
#include "tb/slotted/slot_observer.hpp"

namespace crosspoint::tb {

/// For each output, the cells that the switch holds for it, and those that an ideal queue would
/// hold. A slot only counts its cells; the queues are worked out later, for many slots and eight
/// outputs at a time.
class output_ledger {
public:
    /// Sums over slots and outputs.
    struct totals {
        double real_area = 0;
        double ideal_area = 0;
        /// The cells that arrivals found waiting for their output in the switch, those of the same
        /// slot too, less each output's load times what it held.
        double excess_found = 0;
    };

    /// `loads` are the outputs' cells a slot; they matter only to `excess_found`.
    explicit output_ledger(const std::vector<double>& loads);

    void add(const slot_events& events);

    /// Whether the ideal queue is empty after the slots added so far.
    bool is_ideal_empty(unsigned output);
    /// What has been added since the last call.
    totals take();

private:
    static constexpr unsigned lanes = 8;

    // A float counts exactly up to 2^24, which is more than a run may hold.
    struct eight_outputs {
        std::array<float, lanes> load{};
        std::array<float, lanes> real{};
        std::array<float, lanes> ideal{};
    };

    using row_counter = void (*)(const slot_events&, std::int32_t* row, std::size_t width);

    void work_out();

    std::vector<eight_outputs> outputs_;
    std::size_t width_;
    std::size_t rows_;
    std::size_t rows_used_ = 0;
    std::vector<std::int32_t> counts_;  // By slot, then output.
    row_counter count_row_;
    totals totals_;
    rtl::instruction_set best_;
};

}  // namespace crosspoint::tb
