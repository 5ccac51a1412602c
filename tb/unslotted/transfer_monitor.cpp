#include "tb/unslotted/transfer_monitor.hpp"

#include <fmt/core.h>

#include <utility>

namespace crosspoint::tb {
namespace {

constexpr double tick_time = 1.0 / rtl::ticks_per_transfer;

// The sums of the whole switch start with those that each port has too.
enum sum : std::size_t {
    delivered,
    delay,
    lost,
    ended,
    sums_per_port,
    delay_squared = sums_per_port,
    blocked,
    blocked_squared,
    until_sent,
    queue_squared,
    urgent,
    urgent_delay,
    sums_of_switch,
};

std::vector<metric_plan> flow_metrics(std::size_t first, double ports, bool saturated) {
    std::vector<metric_plan> metrics{
        {"throughput", first + delivered, time_sum, 1 / ports},
        {"delay", first + delay, first + delivered},
        {.name = "loss", .numerator = first + lost, .denominator = first + ended, .ceiling = 1}};
    metrics[0].is_rate = true;
    metrics[0].steers = metrics[1].steers = steering::always;
    metrics[2].steers = steering::within_reach;
    if (saturated) metrics.resize(1);
    return metrics;
}

}  // namespace

bool outruns_lines(const rtl::packet_switch_config& config) {
    return config.speedup > 1 || config.planes > 1;
}

transfer_monitor::transfer_monitor(const rtl::packet_switch_config& config, bool saturated,
                                   measurement_plan& plan)
    : config_(config),
      is_urgent_(config),
      inputs_(config.inputs),
      first_sum_(plan.add_sums(sums_of_switch + sums_per_port * (config.inputs + config.outputs))),
      ports_(config.inputs + config.outputs),
      line_work_(outruns_lines(config) && !saturated ? config.outputs : 0) {
    plan.queues = inputs_;
    plan.metrics = flow_metrics(first_sum_, inputs_, saturated);
    const auto add_mean = [&](const char* name, sum numerator) {
        plan.metrics.push_back({name, first_sum_ + numerator, first_sum_ + delivered});
    };
    add_mean("blocking_delay", blocked);
    if (!saturated) {
        if (!line_work_.empty()) add_mean("total_delay", until_sent);
        if (has_priorities())
            plan.metrics.push_back(
                {"urgent_delay", first_sum_ + urgent_delay, first_sum_ + urgent});
        add_mean("delay_second_moment", delay_squared);
        add_mean("blocking_second_moment", blocked_squared);
        plan.metrics.push_back({"queue_mean", backlog_sum, time_sum, 1.0 / inputs_});
        plan.metrics.push_back(
            {"queue_variance", first_sum_ + queue_squared, time_sum, 1.0 / inputs_, backlog_sum});
        plan.delay_step = histogram_step * tick_time;
    }

    plan.breakdowns = {{"inputs"}, {"outputs"}};
    for (unsigned port = 0; port < ports_.size(); ++port) {
        const bool is_input = port < inputs_;
        plan.breakdowns[is_input ? 0 : 1].rows.push_back(
            {{{is_input ? "input" : "output", is_input ? port : port - inputs_}},
             flow_metrics(first_sum_ + sums_of_switch + port * sums_per_port, 1, saturated)});
    }
}

void transfer_monitor::collect(std::uint64_t time, queue_areas areas, batch& into) {
    double* const all = &into.sums[first_sum_];
    for (std::size_t port = 0; port < ports_.size(); ++port) {
        const port_tally counted = std::exchange(ports_[port], {});
        double* const own = all + sums_of_switch + port * sums_per_port;
        own[delivered] = counted.delivered;
        own[delay] = counted.delay * tick_time;
        own[lost] = counted.lost;
        own[ended] = counted.delivered + counted.lost;
        for (std::size_t each = 0; each < ended && port < inputs_; ++each) all[each] += own[each];
    }
    const time_tally times = std::exchange(times_, {});
    all[ended] = static_cast<double>(std::exchange(offered_, 0));
    all[delay_squared] = times.delay_squared * tick_time * tick_time;
    spread_.add_sums(all[delivered], all[delay], all[delay_squared],
                     times.longest_delay * tick_time);
    all[blocked] = times.blocked * tick_time;
    all[blocked_squared] = times.blocked_squared * tick_time * tick_time;
    all[until_sent] = times.until_sent * tick_time;
    all[urgent] = times.urgent;
    all[urgent_delay] = times.urgent_delay * tick_time;
    all[queue_squared] = areas.squares * tick_time;
    into.sums[time_sum] = static_cast<double>(time);
    into.sums[offered_sum] = all[ended];
    into.sums[backlog_sum] = areas.packets * tick_time;
    into.delays = std::exchange(delays_, {});
}

void transfer_monitor::finish(rtl::tick now, result& measured) const {
    if (config_.output_buffer) return;
    for (std::size_t output = 0; output < line_work_.size(); ++output) {
        const double rate = config_.line_rates.empty() ? 1 : config_.line_rates[output];
        const double utilisation = line_work_[output] / rate / to_double(now);
        if (!(utilisation >= 1)) continue;
        std::erase_if(measured.metrics,
                      [](const metric& each) { return each.name == "total_delay"; });
        measured.notes.push_back(fmt::format(
            "The fabric gives output {} {:.3g} times what its line sends, so there is no "
            "total_delay; `output-buffer` would hold the inputs back.",
            output, utilisation));
        return;
    }
}

}  // namespace crosspoint::tb
