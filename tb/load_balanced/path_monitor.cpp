#include "tb/load_balanced/path_monitor.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace crosspoint::tb {
namespace {

// A tally's upper sum has 44 bits. A slot adds less than 2^11 to a count, and no run is so long
// that one slot's delays come near 2^43.
constexpr unsigned count_bits = 20;
constexpr std::uint64_t most_tallied_cells = std::uint64_t{1} << (count_bits - 1);
constexpr std::uint64_t most_tallied_delay = std::uint64_t{1} << (63 - count_bits);

// Signed integers convert in one instruction.
double to_double(std::uint64_t count) {
    return static_cast<double>(static_cast<std::int64_t>(count));
}

}  // namespace

path_monitor::path_monitor(route_map routes, finest_table finest)
    : routes_(std::move(routes)),
      ports_(routes_.ports()),
      finest_(finest),
      index_(finest == finest_table::paths   ? finest_index{ports_ * ports_, ports_, ~0U}
             : finest == finest_table::pairs ? finest_index{ports_, 0, ~0U}
                                             : finest_index{1, 0, 1}),
      first_pair_(first_position + routes_.positions()),
      first_path_(first_pair_ + (finest >= finest_table::pairs ? ports_ * ports_ : 0)),
      rows_(first_path_ + (finest >= finest_table::paths ? ports_ * ports_ * ports_ : 0)),
      by_position_(routes_.positions()),
      by_ports_(finest == finest_table::positions ? 2 : index_.per_input * ports_),
      losses_(rows_),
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
    first_sum_ = plan.add_sums(rows_ * sums_per_row);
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
    for (unsigned path = 0; first_path_ + path < rows_; ++path) {
        const std::size_t pair = path / ports_ / ports_ * ports_ + path % ports_;
        paths.rows.push_back(
            {path_labels(path, ports_), metrics(first_path_ + path, first_pair_ + pair)});
    }
    for (breakdown_plan* table : {&positions, &parities, &pairs, &paths}) {
        if (!table->rows.empty()) plan.breakdowns.push_back(std::move(*table));
    }
}

void path_monitor::observe(const slot_events& events) {
    if (!events.counts) {
        for (const rtl::cell arrived : events.arrivals)
            packet_[arrived.input()] += arrived.marks() & rtl::cell::first;
        return;
    }
    if (finest_ < finest_table::paths && routes_.reads_once_a_period()) {
        best_([&](auto /*wide*/) {
            note_arrivals<true>(events);
            note_departures<true>(events);
        });
    } else {
        note_arrivals<false>(events);
        note_departures<false>(events);
    }
    for (const rtl::cell dropped : events.drops) note_drop(dropped);
    tallied_cells_ += std::max(events.arrivals.size(), events.departures.size());
    if (tallied_cells_ >= most_tallied_cells || tallied_delay_ >= most_tallied_delay) {
        spilled_.resize(rows_ * sums_per_row);
        move_tallies(spilled_.data());
    }
}

template <bool Plain>
void path_monitor::note_arrivals(const slot_events& events) {
    const std::uint16_t* const stage_of = routes_.stages().in_slot(events.slot);
    const unsigned phase = routes_.cycle().phase_of(events.slot);
    const finest_index index = index_;
    flow_tally* const by_position = by_position_.data();
    flow_tally* const by_ports = by_ports_.data();
    std::uint64_t* const packet = packet_.data();
    for (const rtl::cell arrived : events.arrivals) {
        const std::uint64_t starts = arrived.marks() & rtl::cell::first;
        const unsigned stage = stage_of[arrived.input()];
        const unsigned position = routes_.position<Plain>(phase, stage, arrived.output());
        packet[arrived.input()] += starts;
        const std::uint64_t one = starts << count_bits | 1;
        by_position[position].arrived += one;
        by_ports[index(arrived, Plain ? 0 : stage)].arrived += one;
    }
}

void path_monitor::note_drop(rtl::cell dropped) {
    const unsigned input = dropped.input();
    const unsigned stage = routes_.stages()(dropped);
    const std::uint64_t packet = packet_[input];
    const bool is_first = std::exchange(broken_[input], packet) != packet;
    const bool is_first_here =
        std::exchange(broken_at_stage_[input * ports_ + stage], packet) != packet;
    const auto add = [&](std::size_t row, bool breaks) {
        ++losses_[row].cells;
        losses_[row].packets += breaks ? 1 : 0;
    };
    add(first_position + routes_.position(dropped), is_first_here);
    add(first_parity + (input + dropped.output()) % 2, is_first);
    if (finest_ >= finest_table::pairs)
        add(first_pair_ + input * ports_ + dropped.output(), is_first);
    if (finest_ >= finest_table::paths) add(first_path_ + index_(dropped, stage), is_first_here);
}

template <bool Plain>
void path_monitor::note_departures(const slot_events& events) {
    const slot_cycle cycle = routes_.cycle();
    const std::uint64_t slot = events.slot;
    const unsigned to_next_period = cycle.period() - cycle.phase_of(slot);
    const finest_index index = index_;
    flow_tally* const by_position = by_position_.data();
    flow_tally* const by_ports = by_ports_.data();
    std::uint64_t delays = 0;
    for (const rtl::cell departed : events.departures) {
        const unsigned position = Plain ? cycle.phase_of(departed.arrival_slot() + to_next_period)
                                        : routes_.position(departed);
        const unsigned stage = Plain ? 0 : routes_.stages()(departed);
        const std::uint64_t one = (slot - departed.arrival_slot()) << count_bits | 1;
        delays += slot - departed.arrival_slot();
        by_position[position].departed += one;
        by_ports[index(departed, stage)].departed += one;
    }
    tallied_delay_ += delays;
}

void path_monitor::move_tallies(double* rows) {
    const auto move = [&](std::vector<flow_tally>& tallies, std::size_t index) {
        for (flow_tally& tally : tallies) {
            double* const sums = rows + sums_per_row * index++;
            sums[offered] += to_double(tally.arrived % (1U << count_bits));
            sums[packets] += to_double(tally.arrived >> count_bits);
            sums[delivered] += to_double(tally.departed % (1U << count_bits));
            sums[delay] += to_double(tally.departed >> count_bits);
            tally = {};
        }
    };
    move(by_position_, first_position);
    move(by_ports_, finest_ == finest_table::paths   ? first_path_
                    : finest_ == finest_table::pairs ? first_pair_
                                                     : first_parity);
    tallied_cells_ = tallied_delay_ = 0;
}

void path_monitor::collect(batch& into) {
    const auto row = [&](std::size_t index) {
        return &into.sums[first_sum_ + index * sums_per_row];
    };
    const auto add_flows = [&](std::size_t from, std::size_t to) {
        std::transform(row(from), row(from) + lost, row(to), row(to), std::plus{});
    };
    std::copy(spilled_.begin(), spilled_.end(), row(0));
    spilled_.clear();
    move_tallies(row(0));
    for (unsigned input = 0; input < ports_ && finest_ >= finest_table::pairs; ++input) {
        for (unsigned output = 0; output < ports_; ++output) {
            const std::size_t pair = first_pair_ + input * ports_ + output;
            for (unsigned stage = 0; stage < ports_ && finest_ == finest_table::paths; ++stage)
                add_flows(first_path_ + (input * ports_ + stage) * ports_ + output, pair);
            add_flows(pair, first_parity + (input + output) % 2);
        }
    }
    for (std::size_t index = 0; index < rows_; ++index) {
        const loss_tally counted = std::exchange(losses_[index], {});
        row(index)[lost] = to_double(counted.cells);
        row(index)[broken] = to_double(counted.packets);
    }
    // A packet counts once for each of its pair's N paths. Its first cell takes one of them at
    // random, which stands for all.
    for (std::size_t index = first_position; index < first_pair_; ++index)
        row(index)[packets] *= ports_;
    for (const sum each : {packets, broken})
        row(0)[each] = row(first_parity)[each] + row(first_parity + 1)[each];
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
