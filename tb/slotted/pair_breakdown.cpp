#include "tb/slotted/pair_breakdown.hpp"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "tb/measure/pair_tally.hpp"

namespace crosspoint::tb {
namespace {

class pair_breakdown final : public slot_observer {
public:
    pair_breakdown(unsigned inputs, unsigned outputs)
        : blocks_(inputs, outputs), sums_(blocks_.count() * sums_per_pair) {}

    void declare(measurement_plan& plan) override {
        first_sum_ = plan.add_sums(sums_.size());
        breakdown_plan& table = plan.breakdowns.emplace_back(breakdown_plan{"pairs"});
        for (unsigned block = 0; block < blocks_.count(); ++block) {
            const std::size_t first = first_sum_ + block * sums_per_pair;
            std::vector<metric_plan> metrics{{.name = "throughput",
                                              .numerator = first + delivered,
                                              .scale = 1.0 / blocks_.pairs_in(block),
                                              .is_rate = true},
                                             {"delay", first + delay, first + delivered},
                                             {.name = "loss",
                                              .numerator = first + lost,
                                              .denominator = first + ended,
                                              .ceiling = 1}};
            if (!plan.delay_step) metrics.resize(1);
            table.rows.push_back(
                {{{"input", blocks_.first_input(block)}, {"output", blocks_.first_output(block)}},
                 std::move(metrics)});
        }
    }

    void observe(const slot_events& events) override {
        if (!events.counts) return;
        for (const traffic::cell departed : events.departures) {
            double* const own = sums_of(departed);
            own[delivered] += 1;
            own[ended] += 1;
            own[delay] += static_cast<double>(
                static_cast<std::int64_t>(events.slot - departed.arrival_slot()));
        }
        for (const traffic::cell dropped : events.drops) {
            sums_of(dropped)[lost] += 1;
            sums_of(dropped)[ended] += 1;
        }
    }

    void collect(batch& into) override {
        std::copy(sums_.begin(), sums_.end(), &into.sums[first_sum_]);
        std::fill(sums_.begin(), sums_.end(), 0);
    }

private:
    enum sum : std::size_t { delivered, delay, lost, ended, sums_per_pair };

    double* sums_of(traffic::cell seen) {
        return &sums_[blocks_.of(seen.input(), seen.output()) * sums_per_pair];
    }

    pair_blocks blocks_;
    std::vector<double> sums_;
    std::size_t first_sum_ = 0;
};

}  // namespace

std::unique_ptr<slot_observer> make_pair_breakdown(unsigned inputs, unsigned outputs) {
    return std::make_unique<pair_breakdown>(inputs, outputs);
}

}  // namespace crosspoint::tb
