#include "tb/load_balanced/path_monitor.hpp"

#include <utility>

namespace crosspoint::tb {

path_monitor::path_monitor(route_map routes, finest_table finest)
    : routes_(std::move(routes)),
      ports_(routes_.ports()),
      first_pair_(first_position + routes_.positions()),
      first_path_(first_pair_ + (finest >= finest_table::pairs ? ports_ * ports_ : 0)),
      spare_(first_path_ + (finest >= finest_table::paths ? ports_ * ports_ * ports_ : 0)),
      rows_(spare_ + 1),
      packet_(ports_, 0),
      broken_(ports_, 0),
      broken_at_stage_(ports_ * ports_, 0) {}

std::vector<metric_plan> path_monitor::metrics(std::size_t row, std::size_t packet_row) const {
    const std::size_t own = first_sum_ + row * sums_per_row;
    const std::size_t all_packets = first_sum_ + packet_row * sums_per_row + packets;
    return {{.name = "loss", .numerator = own + lost, .denominator = own + offered, .ceiling = 1},
            {.name = "delay", .numerator = own + delay, .denominator = own + delivered},
            {.name = "packet_loss",
             .numerator = own + broken,
             .denominator = all_packets,
             .ceiling = 1}};
}

void path_monitor::declare(measurement_plan& plan) {
    first_sum_ = plan.add_sums(spare_ * sums_per_row);
    plan.metrics.push_back(metrics(0, 0).back());

    breakdown_plan positions{"positions"};
    for (unsigned position = 0; position < routes_.positions(); ++position) {
        const std::size_t row = first_position + position;
        positions.rows.push_back({{{"position", position}}, metrics(row, row)});
        for (metric_plan& each : positions.rows.back().metrics)
            each.steers = steering::for_a_verdict;
    }
    breakdown_plan parities{"parities"};
    for (unsigned parity = 0; parity < std::min(2U, ports_); ++parity) {
        const std::size_t row = first_parity + parity;
        parities.rows.push_back({{{"parity", parity}}, metrics(row, row)});
    }
    breakdown_plan pairs{"pairs"};
    for (unsigned pair = 0; first_pair_ + pair < first_path_; ++pair) {
        pairs.rows.push_back(
            {pair_labels(pair, ports_), metrics(first_pair_ + pair, first_pair_ + pair)});
    }
    breakdown_plan paths{"paths"};
    for (unsigned path = 0; first_path_ + path < spare_; ++path) {
        const std::size_t pair = path / ports_ / ports_ * ports_ + path % ports_;
        paths.rows.push_back(
            {path_labels(path, ports_), metrics(first_path_ + path, first_pair_ + pair)});
    }
    for (breakdown_plan* table : {&positions, &parities, &pairs, &paths}) {
        if (!table->rows.empty()) plan.breakdowns.push_back(std::move(*table));
    }
}

inline path_monitor::rows_of_cell path_monitor::rows_of(rtl::cell seen) {
    const unsigned stage = routes_.stage(seen);
    const std::size_t pair = first_pair_ + seen.input() * ports_ + seen.output();
    const std::size_t path = first_path_ + (seen.input() * ports_ + stage) * ports_ + seen.output();
    return {stage, rows_[first_position + routes_.position(seen, stage)],
            rows_[first_parity + (seen.input() + seen.output()) % 2], rows_[std::min(pair, spare_)],
            rows_[std::min(path, spare_)]};
}

void path_monitor::observe(const slot_events& events) {
    for (const rtl::cell arrived : events.arrivals) note_arrival(arrived, events.counts);
    if (!events.counts) return;
    for (const rtl::cell dropped : events.drops) note_drop(dropped);
    for (const rtl::cell departed : events.departures) {
        const rows_of_cell rows = rows_of(departed);
        rows.add(delivered, 1);
        rows.add(delay, events.slot - departed.arrival_slot());
    }
}

void path_monitor::note_arrival(rtl::cell arrived, bool counts) {
    const std::uint64_t starts = arrived.marks() & rtl::cell::first;
    packet_[arrived.input()] += starts;
    if (!counts) return;
    const rows_of_cell rows = rows_of(arrived);
    rows.add(offered, 1);
    rows.parity[packets] += starts;
    rows.pair[packets] += starts;
    // A packet counts once for each of its pair's N paths. Its first cell takes one of them at
    // random, which stands for all.
    rows.position[packets] += starts * ports_;
}

void path_monitor::note_drop(rtl::cell dropped) {
    const rows_of_cell rows = rows_of(dropped);
    rows.add(lost, 1);
    const std::uint64_t packet = packet_[dropped.input()];
    if (std::exchange(broken_at_stage_[dropped.input() * ports_ + rows.stage], packet) != packet) {
        ++rows.position[broken];
        ++rows.path[broken];
    }
    if (std::exchange(broken_[dropped.input()], packet) != packet) {
        ++rows.parity[broken];
        ++rows.pair[broken];
    }
}

void path_monitor::collect(batch& into) {
    for (const sum each : {packets, broken}) {
        rows_[0][each] = rows_[first_parity][each] + rows_[first_parity + 1][each];
    }
    double* next = &into.sums[first_sum_];
    for (std::size_t row = 0; row < spare_; ++row) {
        for (std::uint64_t& count : rows_[row])
            *next++ = static_cast<double>(std::exchange(count, 0));
    }
}

void path_monitor::finish(result& measured) {
    std::vector<pair_outcome> pairs;
    for (const breakdown& table : measured.breakdowns) {
        for (unsigned pair = 0; table.name == "pairs" && pair < table.rows.size(); ++pair) {
            const metric* loss = find_metric(table.rows[pair].metrics, "loss");
            const metric* wait = find_metric(table.rows[pair].metrics, "delay");
            if (loss == nullptr || !loss->simulated) continue;
            pairs.push_back({pair / ports_, pair % ports_, loss->simulated->value,
                             wait->simulated.value_or(estimate{}).value});
        }
    }
    summarise_pairs(pairs, measured.figures);
}

}  // namespace crosspoint::tb
