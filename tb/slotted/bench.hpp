#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>

#include "tb/measure/side_series.hpp"
#include "tb/slotted/cell_digest.hpp"
#include "tb/slotted/cell_monitor.hpp"
#include "tb/slotted/design.hpp"
#include "tb/slotted/source_queues.hpp"

namespace crosspoint::tb {

/// The source, sinks, scoreboard and monitors around a slotted switch. An engine adds the switch:
/// it applies `offers` and `ready`, and passes the outcome to `observe`, for as long as
/// `wants_slot`.
class slotted_bench : public simulation, public side_series_keeper {
public:
    [[nodiscard]] const measurement_plan& plan() const final { return plan_; }
    std::uint64_t advance(std::uint64_t time) final;
    void collect(batch& into) final;
    void discard_past() final;
    [[nodiscard]] std::uint64_t backlog() const final;
    [[nodiscard]] bool broke_invariant() const final;
    void finish(result& measured) override;
    void list_series(std::vector<side_series*>& found) final {
        for (const auto& observer : observers_) list_series_of(*observer, found);
    }

    [[nodiscard]] bool wants_slot() const { return slots_wanted_ > 0 && !drained_; }
    [[nodiscard]] const rtl::cell_list& offers() const { return *offers_; }
    [[nodiscard]] const rtl::readiness& ready() const { return ready_; }
    /// If not, `ready` never changes.
    [[nodiscard]] bool sinks_stall() const { return static_cast<bool>(stall_sinks_); }
    /// Ends this slot, and draws the arrivals and the stalls of the next.
    void observe(const rtl::slot_outcome& outcome);
    [[nodiscard]] std::uint64_t slot() const { return slot_; }

protected:
    /// Takes the scoreboard, the observers and the sinks out of `design`.
    slotted_bench(slotted_design& design, source_pointer source);

    virtual void run_slots() = 0;
    [[nodiscard]] virtual std::optional<rtl::inventory> held() const = 0;

private:
    void begin_slot(const rtl::cell_list& departed);
    void report(const port_events& ports, const classed_events& classed, bool counts);
    [[nodiscard]] std::uint64_t waiting() const { return queues_ ? queues_->waiting() : 0; }

    source_pointer source_;
    std::optional<source_queues> queues_;
    std::function<void(rtl::readiness&)> stall_sinks_;
    std::unique_ptr<scoreboard> board_;
    cell_monitor monitor_;
    cell_digest digest_;
    std::vector<std::unique_ptr<slot_observer>> observers_;
    measurement_plan plan_;
    rtl::cell_list arrivals_;
    const rtl::cell_list* offers_ = &arrivals_;
    rtl::readiness ready_;
    bool has_classes_;
    std::array<rtl::cell_list, 3> classless_;
    std::uint64_t slot_ = 0;
    std::uint64_t slots_wanted_ = 0;
    bool drained_ = false;
};

std::unique_ptr<simulation> make_systemc_engine(const scenario& subject, slotted_design design,
                                                source_pointer source, const run_options& options);

}  // namespace crosspoint::tb
