#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <algorithm>
#include <cstdint>
#include <memory>

#include "rtl_models/fabrics/slotted_fabric.hpp"
#include "tb/slotted/slot_observer.hpp"
#include "traffic/cell_source.hpp"

namespace crosspoint::explore {

/// How far a trajectory moves between two looks: some inputs of one slot, or whole slots.
struct pace {
    unsigned inputs = traffic::max_ports;
    unsigned slots = 1;
};

/// One history of a slotted switch and its traffic, which can be continued in several ways.
///
/// It rests before a slot, with the arrivals of the first few inputs, or of all, revealed. A branch
/// shares those and draws the others afresh. That lets splitting work inside a slot, where a queue
/// that many inputs feed can jump from empty to full.
class trajectory {
public:
    /// Empty, before slot 0, and independent of an ordinary run of `subject`.
    explicit trajectory(const tb::scenario& subject);

    /// Whether a pace may be less than a slot: only if the source remembers nothing.
    [[nodiscard]] bool can_divide_slots() const { return memoryless_; }
    [[nodiscard]] trajectory branch(std::uint64_t salt) const { return {*this, salt}; }

    /// Reveals more inputs or, if none is left, runs slots and passes each to `observe`.
    /// Returns how many it ran.
    template <class Observe>
    unsigned advance(pace step, const Observe& observe) {
        const unsigned slots = revealed_ < size_.inputs ? 0 : step.slots;
        for (unsigned done = 0; done < slots; ++done) {
            const auto [refused, departures, drops] = fabric_->run_slot(arrivals_, {});
            observe(tb::slot_events{slot_, arrivals_, departures, drops, true});
            backlog_ += std::uint64_t{arrivals_.size()} - departures.size() - drops.size();
            arrivals_.clear();
            source_->emit(++slot_, departures, arrivals_);
            revealed_ = 0;
        }
        starts_slot_ = slots > 0;
        revealed_ = std::min(size_.inputs, revealed_ + step.inputs);
        return slots;
    }

    [[nodiscard]] rtl::switch_size size() const { return size_; }
    [[nodiscard]] rtl::buffer_bank bank(unsigned stage) const { return fabric_->bank(stage); }
    [[nodiscard]] std::uint64_t slot() const { return slot_; }
    [[nodiscard]] std::uint64_t backlog() const { return backlog_; }
    [[nodiscard]] double traffic_memory() const { return source_->memory_slots(); }
    /// The work of a slot, and of a branch, in the units of an `effort`.
    [[nodiscard]] std::uint64_t slot_cost() const {
        return std::max(size_.inputs, size_.outputs) / (only_counts_ ? 4 : 1) +
               (only_counts_ ? 2 : 4);
    }
    [[nodiscard]] std::uint64_t copy_cost() const {
        return size_.inputs + (only_counts_ ? 0 : backlog_ / 16);
    }

    /// Of the coming slot. Nothing may depend on those of the inputs from `revealed` on.
    [[nodiscard]] const rtl::cell_list& arrivals() const { return arrivals_; }
    [[nodiscard]] unsigned revealed() const { return revealed_; }
    /// Whether this is the first look at the coming slot.
    [[nodiscard]] bool starts_slot() const { return starts_slot_; }

private:
    trajectory(const trajectory& parent, std::uint64_t salt);

    std::unique_ptr<rtl::slotted_fabric> fabric_;
    std::unique_ptr<traffic::cell_source> source_;
    rtl::cell_list arrivals_;
    rtl::switch_size size_;
    std::uint64_t slot_ = 0;
    std::uint64_t backlog_ = 0;
    unsigned revealed_ = 0;
    bool starts_slot_ = true;
    bool memoryless_;
    bool only_counts_ = false;  // The fabric stores no cells.
};

}  // namespace crosspoint::explore
