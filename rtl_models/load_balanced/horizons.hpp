#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <vector>

#include "rtl_models/bits/large_table.hpp"
#include "rtl_models/bits/tuning.hpp"

namespace crosspoint::rtl {

/// Each central VOQ is a FIFO, so reading it shows that nothing older than the cell read, or than
/// now if it is empty, can still come from it. The least of those times over the stages is an
/// output's *horizon*. It is 0 until the output has met every stage.
class horizons {
public:
    /// `is_cyclic` promises that each output meets each stage once in any `ports` slots. The least
    /// over the stages is then the least over those slots, which is quicker to keep.
    horizons(unsigned ports, bool is_cyclic);

    /// An output's read of this slot gave a cell with this stamp.
    void see(unsigned output, std::uint64_t stamp) { seen_[output] = static_cast<time>(stamp + 1); }
    /// Ends the slot, in which every output has read the stage that `setting` gave it.
    void raise(const matching& setting);

    /// By output.
    [[nodiscard]] const std::int64_t* values() const { return horizons_.data(); }

private:
    using time = std::int64_t;  // Signed, since AVX2 compares no other.

    void raise_over_slots();
    template <unsigned Levels>
    void raise_over_stages(const matching& setting);

    unsigned ports_;
    unsigned leaves_;
    bool is_cyclic_;
    time slot_ = 0;
    unsigned phase_ = 0;
    std::vector<time> seen_;
    std::vector<time> horizons_;
    /// If cyclic, a row for each slot of a period and two more. Otherwise a tree for each output.
    large_table<time> minima_;
    instruction_set best_;
};

}  // namespace crosspoint::rtl
