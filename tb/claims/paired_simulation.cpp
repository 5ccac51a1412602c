#include "tb/claims/paired_simulation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "tb/claims/differences.hpp"
#include "tb/measure/side_series.hpp"

namespace crosspoint::tb {
namespace {

class paired_simulation final : public simulation, public side_series_keeper {
public:
    paired_simulation(std::unique_ptr<simulation> design, std::unique_ptr<simulation> reference,
                      claim_terms terms)
        : design_(std::move(design)), reference_(std::move(reference)), terms_(std::move(terms)) {}

    [[nodiscard]] const measurement_plan& plan() const override { return design_->plan(); }

    std::uint64_t advance(std::uint64_t time) override {
        const std::uint64_t done = design_->advance(time);
        reference_->advance(done);
        // The design has drained a recording, and the built-in may take longer.
        constexpr std::uint64_t more = 1024;
        if (done < time && plan().is_recording && !broke_invariant()) {
            while (reference_->advance(more) == more) {
            }
        }
        return done;
    }

    void collect(batch& into) override {
        design_->collect(into);
        series_.of_this_job.next_length();
        batch beside = series_.of_this_job.blank(reference_->plan().sum_count);
        reference_->collect(beside);
        beside.sums[time_sum] = into.sums[time_sum];  // Only the end of a recording differs.
        series_.of_this_job.add(std::move(beside));
    }

    void discard_past() override {
        design_->discard_past();
        reference_->discard_past();
        series_ = {};
    }

    [[nodiscard]] std::uint64_t backlog() const override {
        return std::max(design_->backlog(), reference_->backlog());
    }
    [[nodiscard]] bool broke_invariant() const override { return design_->broke_invariant(); }

    [[nodiscard]] double growth_wanted(const batch_series& measured, double precision,
                                       bool overloaded) const override {
        return beside(measured).growth_wanted(precision, overloaded);
    }

    void compare(const batch_series& measured, result& into) const override {
        beside(measured).report(into);
    }

    void finish(result& measured) override {
        design_->finish(measured);
        // Without a delay there is little to compare, and a slight overload costs little
        // throughput.
        constexpr std::uint64_t far_more = 20;
        if (measured.stable != false ||
            design_->backlog() < far_more * (reference_->backlog() + 10))
            return;
        measured.run->invariants.push_back(
            {"behaves-like",
             fmt::format("its queues grow without limit, to {} cells so far, where {} holds {}",
                         design_->backlog(), terms_.name, reference_->backlog())});
    }

    void list_series(std::vector<side_series*>& found) override {
        list_series_of(*design_, found);
        found.push_back(&series_);
    }

private:
    [[nodiscard]] differences beside(const batch_series& measured) const {
        return {{measured, plan()}, {series_.all(), reference_->plan()}, terms_};
    }

    std::unique_ptr<simulation> design_;
    std::unique_ptr<simulation> reference_;
    claim_terms terms_;
    side_series series_;  // The reference's.
};

}  // namespace

std::unique_ptr<simulation> make_paired_simulation(std::unique_ptr<simulation> design,
                                                   std::unique_ptr<simulation> reference,
                                                   claim_terms terms) {
    return std::make_unique<paired_simulation>(std::move(design), std::move(reference),
                                               std::move(terms));
}

}  // namespace crosspoint::tb
