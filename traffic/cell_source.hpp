#pragma once

#include <crosspoint/traffic/cell.hpp>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace crosspoint::traffic {

/// The cells offered to all inputs of a slotted switch.
class cell_source {
public:
    virtual ~cell_source() = default;

    /// Appends the cells of `slot`, at most one for each input unless the source says otherwise.
    /// Slots come in order from 0. `departed` left in the slot before; only a source that keeps
    /// queues full looks at it.
    virtual void emit(std::uint64_t slot, const cell_list& departed, cell_list& arrivals) = 0;

    /// Slots over which the source remembers its past. Runs much shorter than this prove nothing.
    [[nodiscard]] virtual double memory_slots() const { return 1; }
    /// The same for one input alone, where that is longer.
    [[nodiscard]] virtual double input_memory_slots() const { return 1; }
    /// False for slots that only prepare the ones that count.
    [[nodiscard]] virtual bool counts(std::uint64_t /*slot*/) const { return true; }
    /// Whether it replaces each cell that departs, so that there is a throughput and no delay.
    [[nodiscard]] virtual bool keeps_queues_full() const { return false; }
    /// A recording ends, and is played once from start to end.
    [[nodiscard]] virtual bool is_recording() const { return false; }
    /// About how long a recording lasts.
    [[nodiscard]] virtual double recorded_slots() const { return 0; }
    /// True once a recording has no more cells.
    [[nodiscard]] virtual bool exhausted() const { return false; }
    /// What the user should know about the traffic so far, one sentence each.
    [[nodiscard]] virtual std::vector<std::string> warnings() const { return {}; }

    /// A copy with the same past whose future depends on `salt`; null if there can be none.
    [[nodiscard]] virtual std::unique_ptr<cell_source> branch(std::uint64_t salt) const = 0;
};

}  // namespace crosspoint::traffic
