#pragma once

#include <cstdint>
#include <memory>

#include "tb/slotted/cell_monitor.hpp"
#include "tb/slotted/design.hpp"
#include "traffic/cell_source.hpp"

namespace crosspoint::tb {

/// The source, scoreboard and monitors around a slotted switch. An engine adds the switch: it
/// applies `arrivals`, and passes what comes out to `observe`, for as long as `wants_slot`.
class slotted_bench : public simulation {
public:
    [[nodiscard]] const measurement_plan& plan() const final { return plan_; }
    std::uint64_t advance(std::uint64_t time) final;
    void collect(batch& into) final;
    void discard_past() final;
    [[nodiscard]] std::uint64_t backlog() const final;
    [[nodiscard]] bool broke_invariant() const final { return board_->broken(); }
    void finish(result& measured) override;

    [[nodiscard]] bool wants_slot() const { return slots_wanted_ > 0 && !drained_; }
    [[nodiscard]] const rtl::cell_list& arrivals() const { return arrivals_; }
    /// Ends this slot, and draws the arrivals of the next.
    void observe(const rtl::cell_list& departures, const rtl::cell_list& drops);
    [[nodiscard]] std::uint64_t slot() const { return slot_; }

protected:
    /// Takes the scoreboard and the observers out of `design`.
    slotted_bench(const scenario& subject, slotted_design& design);

    virtual void run_slots() = 0;
    [[nodiscard]] virtual rtl::inventory held() const = 0;

private:
    std::unique_ptr<traffic::cell_source> source_;
    std::unique_ptr<scoreboard> board_;
    cell_monitor monitor_;
    std::vector<std::unique_ptr<slot_observer>> observers_;
    measurement_plan plan_;
    rtl::cell_list arrivals_;
    std::uint64_t slot_ = 0;
    std::uint64_t slots_wanted_ = 0;
    bool drained_ = false;
};

std::unique_ptr<simulation> make_systemc_engine(const scenario& subject, slotted_design design,
                                                const run_options& options);

}  // namespace crosspoint::tb
