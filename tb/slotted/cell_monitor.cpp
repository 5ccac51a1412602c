#include "tb/slotted/cell_monitor.hpp"

#include <utility>

namespace crosspoint::tb {
namespace {

// A port's recent word has its cells above the sum of their delays. Neither can overflow.
constexpr std::uint64_t short_delays = 1024;
constexpr unsigned count_place = 40;
constexpr std::uint32_t most_recent = 1 << 23;

}  // namespace

cell_monitor::cell_monitor(const parameters& given, const scoreboard& board)
    : given_(given),
      board_(board),
      size_(board.rules().size),
      ports_(size_.inputs + size_.outputs),
      losses_(ports_.size()),
      recent_ports_(ports_.size()),
      recent_delays_(short_delays) {}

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
    queued_sum_ = plan.add_sums(1);
    accepted_sum_ = plan.add_sums(1);
    plan.queues = board_.queues();
    plan.metrics = flow_metrics(switch_sums_, 1.0 / size_.inputs, given_.peak_throughput);
    if (!given_.throughput_only) {
        plan.metrics.front().inflow = accepted_sum_;
        const double per_queue = 1 / static_cast<double>(board_.queues());
        plan.metrics.push_back(
            {.name = "queue_mean", .numerator = queued_sum_, .scale = per_queue});
        plan.metrics.push_back({.name = "queue_variance",
                                .numerator = squares_sum_,
                                .scale = per_queue,
                                .mean_numerator = queued_sum_});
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
    // A cell that joins n others adds 2n + 1 to the square, and one that leaves n takes as much.
    const queue_changes& changes = board_.changes();
    squares_now_ += 2 * changes.found + changes.came - 2 * changes.left - changes.went;
    if (!events.counts) return;
    ++slots_;
    offered_ += events.arrivals.size();
    queued_ += board_.backlog();
    waiting_ += events.waiting;
    squared_lengths_ += static_cast<double>(static_cast<std::int64_t>(squares_now_));
    best_([this, &events](auto /*wide*/) { add_departures(events.slot, events.departures); });
    recent_ += events.departures.size();
    if (recent_ >= most_recent) [[unlikely]]
        flush_recent();
    for (const rtl::cell dropped : events.drops) {
        ++losses_[dropped.input()];
        ++losses_[size_.inputs + dropped.output()];
    }
}

inline void cell_monitor::add_departures(std::uint64_t slot, const rtl::cell_list& departures) {
    std::uint64_t* const inputs = recent_ports_.data();
    std::uint64_t* const outputs = inputs + size_.inputs;
    std::uint32_t* const delays = recent_delays_.data();
    for (const rtl::cell departed : departures) {
        const std::uint64_t waited = slot - departed.arrival_slot();
        if (waited >= short_delays) [[unlikely]] {
            add_late(departed, waited);
            continue;
        }
        const std::uint64_t one = (std::uint64_t{1} << count_place) + waited;
        inputs[departed.input()] += one;
        outputs[departed.output()] += one;
        ++delays[waited];
    }
}

[[gnu::noinline]] void cell_monitor::add_late(rtl::cell departed, std::uint64_t waited) {
    for (const unsigned port : {departed.input(), size_.inputs + departed.output()}) {
        ++ports_[port].delivered;
        ports_[port].delay += waited;
    }
    delays_.add(waited);
    spread_.add(static_cast<double>(waited));
}

void cell_monitor::flush_recent() {
    for (std::size_t port = 0; port < ports_.size(); ++port) {
        const std::uint64_t packed = std::exchange(recent_ports_[port], 0);
        ports_[port].delivered += packed >> count_place;
        ports_[port].delay += packed % (std::uint64_t{1} << count_place);
    }
    for (std::uint64_t bin = short_delays; bin-- > 0;) {
        if (recent_delays_[bin] == 0) continue;
        spread_.add(static_cast<double>(bin), recent_delays_[bin]);
        delays_.add(bin, std::exchange(recent_delays_[bin], 0));
    }
    recent_ = 0;
}

void cell_monitor::collect(batch& into) {
    flush_recent();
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
    sums[queued_sum_] = static_cast<double>(std::exchange(queued_, 0));
    sums[backlog_sum] = sums[queued_sum_] + static_cast<double>(std::exchange(waiting_, 0));
    sums[switch_sums_ + ended] = sums[offered_sum];
    sums[accepted_sum_] = sums[offered_sum] - sums[switch_sums_ + lost];
    sums[squares_sum_] = std::exchange(squared_lengths_, 0);
    into.delays = std::exchange(delays_, {});
}

void cell_monitor::finish(result& measured) {
    // In an overloaded switch they only tell how long the run was.
    if (given_.throughput_only || measured.stable == false) return;
    spread_.report(measured);
    measured.figures["queue_max"] = static_cast<double>(board_.peak());
}

}  // namespace crosspoint::tb
