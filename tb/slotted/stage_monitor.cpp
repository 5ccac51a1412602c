#include "tb/slotted/stage_monitor.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace crosspoint::tb {
namespace {

class stage_tallies final : public slot_observer {
public:
    stage_tallies(std::shared_ptr<const rtl::stage_probe> probe, unsigned ports)
        : probe_(std::move(probe)), ports_(ports), seen_(probe_->size()), counted_(seen_) {}

    void declare(measurement_plan& plan) override {
        first_sum_ = plan.add_sums(seen_.size() * sums_per_stage);
        breakdown_plan& table = plan.breakdowns.emplace_back(breakdown_plan{"stages"});
        for (unsigned stage = 0; stage < seen_.size(); ++stage) {
            const std::size_t own = first_sum_ + stage * sums_per_stage;
            table.rows.push_back(
                {{{"stage", stage}},
                 {{.name = "throughput",
                   .numerator = own + passed,
                   .scale = 1.0 / ports_,
                   .ceiling = 1,
                   .is_rate = true},
                  {.name = "delay", .numerator = own + waited, .denominator = own + passed},
                  {.name = "loss",
                   .numerator = own + dropped,
                   .denominator = own + ended,
                   .ceiling = 1}}});
        }
    }

    void observe(const slot_events& events) override {
        for (std::size_t stage = 0; stage < seen_.size(); ++stage) {
            const rtl::stage_counts now = (*probe_)[stage]->counts;
            const rtl::stage_counts before = std::exchange(seen_[stage], now);
            if (!events.counts) continue;
            counted_[stage].passed += now.passed - before.passed;
            counted_[stage].dropped += now.dropped - before.dropped;
            counted_[stage].waited += now.waited - before.waited;
        }
    }

    void collect(batch& into) override {
        for (std::size_t stage = 0; stage < seen_.size(); ++stage) {
            const rtl::stage_counts counts = std::exchange(counted_[stage], {});
            double* const own = &into.sums[first_sum_ + stage * sums_per_stage];
            own[passed] = static_cast<double>(counts.passed);
            own[dropped] = static_cast<double>(counts.dropped);
            own[waited] = static_cast<double>(counts.waited);
            own[ended] = own[passed] + own[dropped];
        }
    }

private:
    enum sum : std::size_t { passed, dropped, waited, ended, sums_per_stage };

    std::shared_ptr<const rtl::stage_probe> probe_;
    unsigned ports_;
    std::vector<rtl::stage_counts> seen_;
    std::vector<rtl::stage_counts> counted_;
    std::size_t first_sum_ = 0;
};

class reordering_monitor final : public slot_observer {
public:
    explicit reordering_monitor(rtl::switch_size size)
        : outputs_(size.outputs), latest_(std::size_t{size.inputs} * size.outputs) {}

    void declare(measurement_plan& plan) override {
        first_sum_ = plan.add_sums(2);
        plan.metrics.push_back({.name = "reordering",
                                .numerator = first_sum_,
                                .denominator = first_sum_ + 1,
                                .ceiling = 1});
    }

    void observe(const slot_events& events) override {
        std::uint64_t late = 0;
        for (const rtl::cell departed : events.departures) {
            std::uint64_t& latest = latest_[departed.input() * outputs_ + departed.output()];
            late += departed.arrival_slot() < latest ? 1 : 0;
            latest = std::max(latest, departed.arrival_slot());
        }
        if (!events.counts) return;
        late_ += late;
        delivered_ += events.departures.size();
    }

    void collect(batch& into) override {
        into.sums[first_sum_] = static_cast<double>(std::exchange(late_, 0));
        into.sums[first_sum_ + 1] = static_cast<double>(std::exchange(delivered_, 0));
    }

private:
    unsigned outputs_;
    std::vector<std::uint64_t> latest_;  // By flow: the latest arrival among its delivered cells.
    std::uint64_t late_ = 0;
    std::uint64_t delivered_ = 0;
    std::size_t first_sum_ = 0;
};

}  // namespace

std::unique_ptr<slot_observer> make_stage_monitor(std::shared_ptr<const rtl::stage_probe> probe,
                                                  unsigned ports) {
    return std::make_unique<stage_tallies>(std::move(probe), ports);
}

std::unique_ptr<slot_observer> make_reordering_monitor(rtl::switch_size size) {
    return std::make_unique<reordering_monitor>(size);
}

}  // namespace crosspoint::tb
