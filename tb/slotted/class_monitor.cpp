#include "tb/slotted/class_monitor.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "tb/measure/estimator.hpp"
#include "tb/measure/overload.hpp"

namespace crosspoint::tb {

class_monitor::class_monitor(unsigned classes, const scoreboard& board, double peak_throughput)
    : board_(board), peak_throughput_(peak_throughput), tallies_(classes) {}

std::vector<metric_plan> class_monitor::metrics_from(std::size_t first) const {
    std::vector<metric_plan> metrics{{.name = "throughput",
                                      .numerator = first + delivered,
                                      .scale = 1.0 / board_.rules().size.inputs,
                                      .ceiling = peak_throughput_,
                                      .steers = steering::for_a_verdict,
                                      .is_rate = true},
                                     {.name = "delay",
                                      .numerator = first + delay,
                                      .denominator = first + delivered,
                                      .steers = steering::for_a_verdict},
                                     {.name = "loss",
                                      .numerator = first + lost,
                                      .denominator = first + offered_sum,
                                      .ceiling = 1,
                                      .steers = steering::for_a_verdict},
                                     {.name = "queue_mean",
                                      .numerator = first + queued,
                                      .scale = 1 / static_cast<double>(own_plan_.queues)}};
    // Queues that are kept full have a throughput, but no delay or loss.
    if (!own_plan_.delay_step) metrics.resize(1);
    return metrics;
}

void class_monitor::declare(measurement_plan& plan) {
    own_plan_.queues = board_.queues() / tallies_.size();
    own_plan_.delay_step = plan.delay_step;
    own_plan_.traffic_memory = plan.traffic_memory;
    own_plan_.is_recording = plan.is_recording;
    own_plan_.metrics = metrics_from(0);
    first_sum_ = plan.add_sums(tallies_.size() * sums_per_class);
    breakdown_plan& table = plan.breakdowns.emplace_back(breakdown_plan{"classes"});
    for (std::size_t each = 0; each < tallies_.size(); ++each)
        table.rows.push_back({{{"class", each}}, metrics_from(first_sum_ + each * sums_per_class)});
}

void class_monitor::observe(const slot_events& events) {
    const auto tally_of = [&](rtl::cell seen) -> tally& {
        return tallies_[std::min<std::size_t>(traffic::class_of(seen), tallies_.size() - 1)];
    };
    const std::uint64_t counted = events.counts ? 1 : 0;
    for (const rtl::cell entered : events.ports->entered) ++tally_of(entered).inside;
    for (const rtl::cell arrived : events.classed->arrivals) {
        ++tally_of(arrived).present;
        tally_of(arrived).sums[offered_sum] += counted;
    }
    const auto leave = [&](rtl::cell gone, sum how) -> tally& {
        tally& own = tally_of(gone);
        --own.inside;
        --own.present;
        own.sums[how] += counted;
        return own;
    };
    for (const rtl::cell dropped : events.classed->drops) leave(dropped, lost);
    for (const rtl::cell departed : events.classed->departures) {
        tally& own = leave(departed, delivered);
        if (!events.counts) continue;
        own.sums[delay] += events.slot - traffic::slot_of(departed);
        own.delays.add(events.slot - traffic::slot_of(departed));
    }
    for (tally& own : tallies_) {
        own.sums[time_sum] += counted;
        own.sums[queued] += counted * own.inside;
        own.sums[backlog_sum] += counted * own.present;
    }
}

void class_monitor::collect(batch& into) {
    double* next = into.sums.data() + first_sum_;
    for (tally& own : tallies_) {
        own.batches.of_this_job.next_length();  // Merges its batches whenever the run does.
        batch part = own.batches.of_this_job.blank(sums_per_class);
        for (std::size_t each = 0; each < sums_per_class; ++each)
            *next++ = part.sums[each] = static_cast<double>(std::exchange(own.sums[each], 0));
        part.delays = std::exchange(own.delays, {});
        own.batches.of_this_job.add(std::move(part));
    }
}

void class_monitor::discard_past() {
    for (tally& own : tallies_) own.batches = {};
}

void class_monitor::list_series(std::vector<side_series*>& found) {
    for (tally& own : tallies_) found.push_back(&own.batches);
}

void class_monitor::finish(result& measured) {
    const auto table = std::find_if(measured.breakdowns.begin(), measured.breakdowns.end(),
                                    [](const breakdown& each) { return each.name == "classes"; });
    if (table == measured.breakdowns.end() || !own_plan_.delay_step) return;
    for (std::size_t each = 0; each < tallies_.size(); ++each) {
        const batch_series& batches = tallies_[each].batches.of_this_job;
        std::vector<metric>& row = table->rows[each].metrics;
        const bool is_steady = row.front().simulated && row.front().simulated->reliable;
        const bool is_overloaded = measured.stable == false;
        const bool keeps_up =
            !batches.batches().empty() &&
            !(is_overloaded && (shows_overload(batches, own_plan_) || hints_at_overload(batches)));
        const estimator own(tallies_[each].batches.all(), own_plan_, is_steady, false);
        for (const metric_plan& wanted : own_plan_.metrics) {
            if (is_overloaded && !wanted.is_rate)
                row.push_back({wanted.name, keeps_up ? own.ratio(wanted) : std::nullopt});
        }
        for (const auto& [name, share] : delay_percentiles)
            row.push_back(
                {std::string(name), keeps_up ? own.delay_percentile(share) : std::nullopt});
    }
}

}  // namespace crosspoint::tb
