#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include <memory>
#include <optional>

#include "rtl_models/circuit/erased.hpp"
#include "rtl_models/fabrics/speedup.hpp"
#include "rtl_models/links/request_mask.hpp"
#include "rtl_models/queues/depth_guard.hpp"
#include "rtl_models/queues/input_queues.hpp"
#include "rtl_models/queues/output_groups.hpp"

/// The blocks of the input-queued and output-queued switches, with the steps that a circuit calls.
namespace crosspoint::rtl {

/// The length of each queue, under its name in waveforms.
void visit_depths(const input_queues& queues, const level_visitor& visit);
void visit_depths(const output_groups& groups, const level_visitor& visit);

/// Input queues that drop at their tails, and request only the outputs that are ready. With a
/// `guard`, every output must be ready.
class input_stage {
public:
    explicit input_stage(input_queues queues, std::optional<depth_guard> guard = {})
        : queues_(std::move(queues)), guard_(std::move(guard)) {}

    void admit(const cell_list& arrivals, const readiness& ready, cell_list& drops) {
        queues_.admit(arrivals, drops);
        is_masked_ = !ready.all();
        if (is_masked_) [[unlikely]]
            mask_.apply(queues_.requests(), ready);
        if (guard_) guard_->claim(queues_, arrivals);
    }
    [[nodiscard]] const request_matrix& requests() const {
        if (guard_) return guard_->shown();
        return is_masked_ ? mask_.shown() : queues_.requests();
    }
    void read(const matching& chosen, cell_list& heads) const { queues_.read(chosen, heads); }
    void release(const matching& chosen, cell_list& heads) {
        queues_.release(chosen, heads);
        if (guard_) guard_->note_release(queues_, chosen);
    }

    [[nodiscard]] inventory held() const { return queues_.storage().held(); }
    [[nodiscard]] buffer_bank bank() const {
        return {&queues_.storage(), queues_.requests().by_input.rows(), queues_.capacity()};
    }
    void levels(const level_visitor& visit) const { visit_depths(queues_, visit); }

private:
    input_queues queues_;
    std::optional<depth_guard> guard_;
    request_mask mask_;
    bool is_masked_ = false;
};

/// Any scheduler as a value. It starts with the idle cycle that the first clock edge ends.
class scheduling_stage {
public:
    scheduling_stage(std::unique_ptr<scheduler> matcher, switch_size size);
    scheduling_stage(const scheduling_stage& other) : scheduler_(other.scheduler_->clone()) {}
    scheduling_stage(scheduling_stage&&) = default;
    scheduling_stage& operator=(const scheduling_stage& other) {
        return *this = scheduling_stage(other);
    }
    scheduling_stage& operator=(scheduling_stage&&) = default;
    ~scheduling_stage() = default;

    void match(const request_matrix& requests, matching& chosen) {
        scheduler_->choose(requests, chosen);
        scheduler_->commit(requests, chosen);
    }

    void branch(std::uint64_t salt) { scheduler_->branch(salt); }

private:
    std::unique_ptr<scheduler> scheduler_;
};

// NOLINTBEGIN(readability-convert-member-functions-to-static): a step is a member.

/// Cancels the grants for outputs that are not ready, which a pipelined scheduler cannot foresee.
struct grant_filter {
    void filter(const matching& granted, const readiness& ready, matching& kept) const;
};

/// Carries each cell to the output that its crosspoint leads to.
struct crossbar_stage {
    void route(const cell_list& cells, const matching& setting, cell_list& routed) const;
};

/// Output lines without buffers.
struct line_stage {
    void transmit(const cell_list& cells, cell_list& sent) const { sent = cells; }
};

// NOLINTEND(readability-convert-member-functions-to-static)

/// Output buffers that drop at their tails, and send only to sinks that are ready.
class output_stage {
public:
    output_stage(unsigned groups, unsigned channels, buffer_size buffer, std::uint64_t seed)
        : groups_(groups, channels, buffer, seed), channels_(channels) {}

    /// What `admit` would take in this slot without a drop.
    void measure_room(const readiness& ready, room_list& room) const;
    void admit(const cell_list& arrivals, const readiness& ready, cell_list& drops) {
        groups_.heed(ready);
        groups_.admit(arrivals, drops);
    }
    void read(cell_list& sent) const { groups_.read(sent); }
    void release(cell_list& sent) { groups_.release(sent); }

    [[nodiscard]] inventory held() const { return groups_.storage().held(); }
    [[nodiscard]] buffer_bank bank() const { return {&groups_.storage(), 1, groups_.capacity()}; }
    void levels(const level_visitor& visit) const { visit_depths(groups_, visit); }
    void branch(std::uint64_t salt) { groups_.branch(salt); }

private:
    output_groups groups_;
    unsigned channels_;
};

/// A switch that never refuses, run for several cycles a slot. The first has the slot's arrivals.
class faster_core {
public:
    faster_core(std::unique_ptr<slotted_fabric> core, double speedup)
        : core_(std::move(core)), cycles_(speedup) {}
    /// Leaves the core to `branch`, which always follows.
    faster_core(const faster_core& other) : original_(other.core_.get()), cycles_(other.cycles_) {}
    faster_core(faster_core&&) = default;
    faster_core& operator=(faster_core&&) = default;
    ~faster_core() = default;

    void run(const cell_list& arrivals, const room_list& room, cell_list& crossed,
             cell_list& drops);

    [[nodiscard]] std::optional<inventory> held() const { return core_->held(); }
    [[nodiscard]] buffer_bank bank() const { return core_->bank(0); }
    void branch(std::uint64_t salt) { core_ = original_->branch(salt); }

private:
    std::unique_ptr<slotted_fabric> core_;
    const slotted_fabric* original_ = nullptr;
    core_cycles cycles_;
};

}  // namespace crosspoint::rtl
