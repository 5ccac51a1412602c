#include "tb/slotted/shadow_queues.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "tb/slotted/output_ledger.hpp"
#include "tb/slotted/shadow_mean.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

// Slots between looks at the part of the mean that is measured. Its noise is still negligible.
constexpr std::uint64_t sample_gap = 32;

// What the law of the traffic tells. Each that is known gives a control.
struct known_means {
    std::optional<double> arrivals{};
    std::optional<shadow_mean> backlog{};
    // Of the pairs of cells that come for one output in one slot, if cells are independent. They
    // cannot see the queues then, so what they find there has a known mean whatever the switch
    // does.
    std::optional<double> meetings{};
};

double mean_meetings(const demand& offered) {
    const bool is_even = offered.destinations.is_uniform();
    const auto outputs = static_cast<unsigned>(offered.output_loads.size());
    double pairs = 0;
    for (unsigned output = 0; output < (is_even ? 1 : outputs); ++output) {
        double before = 0;
        for (unsigned input = 0; input < offered.input_loads.size(); ++input) {
            const double rate =
                offered.input_loads[input] * offered.destinations.share(input, output);
            pairs += before * rate;
            before += rate;
        }
    }
    return is_even ? outputs * pairs : pairs;
}

class shadow_queues final : public slot_observer {
public:
    shadow_queues(const std::vector<double>& output_loads, known_means known)
        : ledger_(output_loads),
          known_(std::move(known)),
          outputs_(static_cast<unsigned>(output_loads.size())) {}

    void declare(measurement_plan& plan) override {
        first_sum_ = plan.add_sums(control_count);
        if (known_.arrivals) plan.controls.push_back(first_sum_ + by_arrivals);
        if (known_.backlog) plan.controls.push_back(first_sum_ + by_backlog);
        if (known_.meetings) plan.controls.push_back(first_sum_ + by_cells_found);
    }

    void observe(const slot_events& events) override {
        if (events.slot % sample_gap == 0 && known_.backlog && known_.backlog->needs_samples()) {
            sample(events.arrivals);
        }
        ledger_.add(events);
        ++slots_;
        arrivals_ += events.arrivals.size();
        has_lost_ |= !events.drops.empty();
    }

    void collect(batch& into) override {
        const output_ledger::totals done = ledger_.take();
        const auto slots = static_cast<double>(std::exchange(slots_, 0));
        const auto arrivals = static_cast<double>(std::exchange(arrivals_, 0));
        const double sampled = std::exchange(sampled_, 0);
        measured_area_ += done.ideal_area;
        measured_arrivals_ += arrivals;
        has_differed_ = has_differed_ || done.real_area != done.ideal_area;
        if (!has_differed_) return;
        double* const sums = &into.sums[first_sum_];
        if (known_.arrivals) sums[by_arrivals] = arrivals - *known_.arrivals * slots;
        if (known_.backlog) {
            sums[by_backlog] = done.ideal_area - known_.backlog->known_part() * slots - sampled;
        }
        if (known_.meetings) sums[by_cells_found] = done.excess_found - *known_.meetings * slots;
    }

    void discard_past() override { measured_area_ = measured_arrivals_ = 0; }

    void finish(result& measured) override {
        if (!has_differed_ || has_lost_ || measured.stable != true || measured_arrivals_ == 0)
            return;
        measured.figures[shadow_delay_figure] = measured_area_ / measured_arrivals_;
    }

private:
    enum control : std::size_t { by_arrivals, by_backlog, by_cells_found, control_count };

    void sample(const traffic::cell_list& arrivals) {
        turn_ = turn_ + 1 == outputs_ ? 0 : turn_ + 1;
        const auto is_for_it = [&](traffic::cell each) { return each.output() == turn_; };
        if (!ledger_.is_ideal_empty(turn_) ||
            std::any_of(arrivals.begin(), arrivals.end(), is_for_it)) {
            return;
        }
        sampled_ +=
            static_cast<double>(sample_gap * outputs_) * known_.backlog->when_idle(turn_, arrivals);
    }

    output_ledger ledger_;
    known_means known_;
    unsigned outputs_;
    std::size_t first_sum_ = 0;
    std::uint64_t slots_ = 0;  // These three are of this batch.
    std::uint64_t arrivals_ = 0;
    double sampled_ = 0;
    unsigned turn_ = 0;
    double measured_area_ = 0;
    double measured_arrivals_ = 0;
    bool has_lost_ = false;
    // A switch that has always held what the shadow did would only be confirmed by itself.
    bool has_differed_ = false;
};

}  // namespace

std::unique_ptr<slot_observer> make_shadow_queues(const scenario& subject) {
    if (subject.is("traffic", "saturated") || subject.has("frame") ||
        subject.optional_integer("channels").value_or(1) > 1) {
        return nullptr;
    }
    if (subject.is("controls", "off")) return nullptr;
    const bool is_independent = subject.is("traffic", "bernoulli");
    if ((!is_independent && !subject.is("traffic", "packets")) ||
        subject.optional_integer("fanout").value_or(1) > 1) {
        return std::make_unique<shadow_queues>(std::vector<double>(subject.count("outputs")),
                                               known_means{});
    }
    const demand& offered = demand_of(subject);
    known_means known;
    known.arrivals = std::accumulate(offered.input_loads.begin(), offered.input_loads.end(), 0.0);
    if (offered.lengths_are_geometric()) known.backlog = shadow_mean::of(offered);
    if (is_independent) known.meetings = mean_meetings(offered);
    return std::make_unique<shadow_queues>(offered.output_loads, std::move(known));
}

}  // namespace crosspoint::tb
