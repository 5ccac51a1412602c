#include "tb/slotted/cell_monitor.hpp"

#include <utility>

namespace crosspoint::tb {

cell_monitor::cell_monitor(const parameters& given, const scoreboard& board)
    : given_(given),
      board_(board),
      size_(board.rules().size),
      ports_(size_.inputs + size_.outputs),
      losses_(ports_.size()) {}

std::vector<metric_plan> cell_monitor::flow_metrics(std::size_t first, double scale,
                                                    double ceiling) const {
    const metric_plan throughput{.name = "throughput",
                                 .numerator = first + delivered,
                                 .scale = scale,
                                 .ceiling = ceiling,
                                 .steers = steering::always,
                                 .is_rate = true};
    if (given_.throughput_only) return {throughput};
    return {throughput,
            {.name = "delay",
             .numerator = first + delay,
             .denominator = first + delivered,
             .steers = steering::always},
            {.name = "loss",
             .numerator = first + lost,
             .denominator = first + ended,
             .ceiling = 1,
             .steers = steering::within_reach}};
}

void cell_monitor::declare(measurement_plan& plan) {
    port_sums_ = plan.add_sums(ports_.size() * sums_per_port);
    switch_sums_ = plan.add_sums(sums_per_port);
    squares_sum_ = plan.add_sums(1);
    accepted_sum_ = plan.add_sums(1);
    plan.queues = board_.queues();
    plan.metrics = flow_metrics(switch_sums_, 1.0 / size_.inputs, given_.peak_throughput);
    if (!given_.throughput_only) {
        plan.metrics.front().inflow = accepted_sum_;
        const double per_queue = 1 / static_cast<double>(board_.queues());
        plan.metrics.push_back(
            {.name = "queue_mean", .numerator = backlog_sum, .scale = per_queue});
        plan.metrics.push_back({.name = "queue_variance",
                                .numerator = squares_sum_,
                                .scale = per_queue,
                                .mean_numerator = backlog_sum});
        plan.delay_step = 1;
    }

    std::size_t first = port_sums_;
    const auto add_side = [&](const std::string& side, unsigned ports, double ceiling) {
        breakdown_plan& table = plan.breakdowns.emplace_back(breakdown_plan{side + "s"});
        for (unsigned port = 0; port < ports; ++port, first += sums_per_port) {
            table.rows.push_back({{{side, port}}, flow_metrics(first, 1, ceiling)});
        }
    };
    add_side("input", size_.inputs, board_.rules().per_input);
    add_side("output", size_.outputs, board_.rules().per_output);
}

void cell_monitor::observe(const slot_events& events) {
    if (!events.counts) return;
    ++slots_;
    offered_ += events.arrivals.size();
    backlog_ += board_.backlog();
    squared_lengths_ += static_cast<double>(static_cast<std::int64_t>(board_.squared_lengths()));
    const std::uint64_t slot = events.slot;
    const unsigned first_output = size_.inputs;
    tally* const inputs = ports_.data();
    tally* const outputs = inputs + first_output;
    for (const rtl::cell departed : events.departures) {
        const std::uint64_t waited = slot - departed.arrival_slot();
        for (tally* port : {inputs + departed.input(), outputs + departed.output()}) {
            *port = {port->delivered + 1, port->delay + waited};
        }
        delays_.add(waited);
    }
    for (const rtl::cell dropped : events.drops) {
        ++losses_[dropped.input()];
        ++losses_[first_output + dropped.output()];
    }
}

void cell_monitor::collect(batch& into) {
    std::vector<double>& sums = into.sums;
    for (std::size_t port = 0; port < ports_.size(); ++port) {
        const tally counted = std::exchange(ports_[port], {});
        double* const own = &sums[port_sums_ + port * sums_per_port];
        own[delivered] = static_cast<double>(counted.delivered);
        own[delay] = static_cast<double>(counted.delay);
        own[lost] = static_cast<double>(std::exchange(losses_[port], 0));
        own[ended] = own[delivered] + own[lost];
        if (port >= size_.inputs) continue;
        for (const sum each : {delivered, delay, lost}) sums[switch_sums_ + each] += own[each];
    }
    sums[time_sum] = static_cast<double>(std::exchange(slots_, 0));
    sums[offered_sum] = static_cast<double>(std::exchange(offered_, 0));
    sums[backlog_sum] = static_cast<double>(std::exchange(backlog_, 0));
    sums[switch_sums_ + ended] = sums[offered_sum];
    sums[accepted_sum_] = sums[offered_sum] - sums[switch_sums_ + lost];
    sums[squares_sum_] = std::exchange(squared_lengths_, 0);
    into.delays = std::exchange(delays_, {});
}

}  // namespace crosspoint::tb
