#include "check/streams/stream_bench.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace crosspoint::check::streams {
namespace {

constexpr std::size_t beats_remembered = 256;

std::string how_pins_changed(const sink_pins& before, const sink_pins& now) {
    if (!now.valid) return "takes valid down";
    if (now.data != before.data) {
        return fmt::format("changes its data from {:#x} to {:#x}", before.data, now.data);
    }
    return now.last != before.last ? "changes `last`" : "changes its data above bit 63";
}

}  // namespace

void tally::add(const tally& more) {
    for (std::size_t i = 0; i < premises.size(); ++i) premises[i] += more.premises[i];
    cycles += more.cycles;
    beats += more.beats;
    packets += more.packets;
    resets += more.resets;
    longest_wait = std::max(longest_wait, more.longest_wait);
    longest_packet = std::max(longest_packet, more.longest_packet);
    longest_stall = std::max(longest_stall, more.longest_stall);
    longest_quiet = std::max(longest_quiet, more.longest_quiet);
}

std::string_view premise_of(switch_property which) {
    constexpr by_property<std::string_view> premises{"beats accepted",
                                                     "beats delivered",
                                                     "beats delivered",
                                                     "beats after a different one of their flow",
                                                     "cycles with a beat offered and not taken",
                                                     "drains of a switch that owed beats",
                                                     "beats inside a packet while a rival waited",
                                                     "packets that went before a waiting beat",
                                                     "tests of the shares of steady rivals"};
    return premises[index_of(which)];
}

stream_bench::stream_bench(const switch_terms& terms, stream_device& device,
                           const bench_settings& settings)
    : terms_(terms),
      device_(device),
      settings_(settings),
      tags_(terms),
      ports_(terms),
      ledger_(terms, settings.data_names_inputs && tags_.name_inputs()),
      waits_(terms, ledger_),
      shares_(terms),
      senders_(terms.inputs),
      receivers_(terms.outputs),
      last_data_(std::size_t{terms.inputs} * terms.outputs) {
    device_.power_up();
}

void stream_bench::fail(violation found) {
    std::optional<violation>& first = failures_[index_of(found.broken)];
    if (!first) first = std::move(found);
}

void stream_bench::reset() {
    cycle_ += device_.reset();
    ++seen_.resets;
    for (source_pins& source : ports_.sources) source.valid = false;
    std::fill(senders_.begin(), senders_.end(), sender{});
    std::fill(receivers_.begin(), receivers_.end(), receiver{});
    recent_.clear();
    ledger_.clear();
    waits_.clear();
    shares_.clear();
}

void stream_bench::begin(const wish& what) {
    source_pins& pins = ports_.sources[what.input];
    sender& from = senders_[what.input];
    if (pins.valid) return;
    if (!what.valid) {
        pins = {false, what.length == 1, what.output,
                what.data.value_or(~pins.data & tags_.all_ones())};
        return;
    }
    const bool first = from.beats == 0;
    if (first) from.output = what.output;
    ++from.beats;
    pins = {true, what.length != wish::goes_on && from.beats >= what.length, from.output,
            what.data.value_or(
                tags_.of(what.input, ledger_.next_serial(what.input), settings_.tag_salt))};
    ledger_.offer({what.input, pins.output, pins.data, first, pins.last, cycle_});
    if (!pins.last) return;
    seen_.longest_packet = std::max<std::uint64_t>(seen_.longest_packet, from.beats);
    from.beats = 0;
}

void stream_bench::set_sinks(const moment& what) {
    std::fill(ports_.sink_ready.begin(), ports_.sink_ready.end(), 1);
    for (const unsigned output : what.waiting) {
        ports_.sink_ready[output] = receivers_[output].refused ? 1 : 0;
    }
    for (const unsigned output : what.stalled) ports_.sink_ready[output] = 0;
    waiting_sinks_ = what.waiting;
}

void stream_bench::apply(const moment& what) {
    if (what.reset) return reset();
    for (const wish& each : what.wishes) begin(each);
    set_sinks(what);
    if (cycle_ > settings_.last_recorded_cycle) device_.record(nullptr);
    if (settings_.clock != nullptr) settings_.clock->step();
    device_.cycle(ports_);

    ++quiet_cycles_;
    served_.clear();
    for (unsigned input = 0; input < terms_.inputs; ++input) {
        if (!ports_.accepts(input)) continue;
        const beat accepted = ledger_.accept(input, cycle_);
        if (!ledger_.by_input()) served_.push_back(accepted);
        count(switch_property::delivered_once);
        quiet_cycles_ = 0;
    }
    for (unsigned output = 0; output < terms_.outputs; ++output) {
        watch_output(output);
        if (ports_.delivers(output)) receive(output);
    }
    if (!derailed()) watch_promises(what);
    for (unsigned input = 0; input < terms_.inputs; ++input) {
        if (ports_.accepts(input)) ports_.sources[input].valid = false;
    }
    ++cycle_;
}

void stream_bench::watch_output(unsigned output) {
    receiver& sink = receivers_[output];
    const sink_pins& pins = ports_.sinks[output];
    if (sink.refused) {
        count(switch_property::output_stable);
        if (pins != *sink.refused && !failures_[index_of(switch_property::output_stable)]) {
            fail({switch_property::output_stable,
                  cycle_,
                  fmt::format("output {} {} before its beat is taken", output,
                              how_pins_changed(*sink.refused, pins)),
                  {},
                  {output}});
        }
    }
    const bool stalls = ports_.sink_ready[output] == 0;
    sink.refused = pins.valid && stalls ? std::optional{pins} : std::nullopt;
    sink.stalled_cycles = stalls && ledger_.owed_to(output) > 0 ? sink.stalled_cycles + 1 : 0;
    seen_.longest_stall = std::max(seen_.longest_stall, sink.stalled_cycles);
}

void stream_bench::receive(unsigned output) {
    quiet_cycles_ = 0;
    const sink_pins& pins = ports_.sinks[output];
    const beat* rightful = derailed() ? nullptr : ledger_.match(output, pins);
    if (rightful == nullptr) return sightings_.push_back({cycle_, output, pins});
    const beat arrived = *rightful;
    ledger_.deliver(*rightful);
    if (recent_.size() == beats_remembered) recent_.pop_front();
    recent_.push_back(arrived);
    ++seen_.beats;
    seen_.packets += arrived.last ? 1 : 0;
    count(switch_property::data_intact);
    count(switch_property::right_output);
    if (!ledger_.by_input()) return;
    served_.push_back(arrived);
    auto& before = last_data_[std::size_t{arrived.input} * terms_.outputs + output];
    if (before && *before != arrived.data) count(switch_property::flow_order);
    before = arrived.data;
    if (settings_.watched[index_of(switch_property::packets_whole)]) watch_packets(arrived);
}

void stream_bench::watch_packets(const beat& arrived) {
    std::optional<beat>& previous = receivers_[arrived.output].previous;
    if (previous && !previous->last && previous->input != arrived.input) {
        fail({switch_property::packets_whole,
              cycle_,
              fmt::format("{} comes out inside a packet of input {}", arrived.describe(terms_),
                          previous->input),
              {previous->input, arrived.input},
              {arrived.output}});
    }
    if (!arrived.last && ledger_.has_rival(arrived.input, arrived.output)) {
        count(switch_property::packets_whole);
    }
    previous = arrived;
}

void stream_bench::watch_promises(const moment& what) {
    const auto is_open = [&](switch_property which) {
        return settings_.watched[index_of(which)] && !failures_[index_of(which)];
    };
    if (is_open(switch_property::starvation_free)) {
        if (auto found = waits_.observe(cycle_, ports_, served_)) fail(std::move(*found));
    }
    if (is_open(switch_property::fair)) {
        if (auto found = shares_.observe(cycle_, what.wishes, served_)) fail(std::move(*found));
    }
}

bool stream_bench::run_dry() {
    moment closing{.waiting = waiting_sinks_};
    quiet_cycles_ = 0;
    // A switch that never stops giving beats has shown enough by then.
    while (sightings_.size() <= 2 * ledger_.owed() + 64) {
        closing.wishes.clear();
        bool is_done = sightings_.size() >= ledger_.owed();
        for (unsigned input = 0; input < terms_.inputs; ++input) {
            if (senders_[input].beats > 0) closing.wishes.push_back({.input = input});
            is_done &= is_free(input) && senders_[input].beats == 0;
        }
        // A copy of the last beat may take as long again as any beat took.
        if (is_done && quiet_cycles_ > 2 * seen_.longest_quiet + 8) break;
        if (!is_done && quiet_cycles_ > settings_.patience) return false;
        const std::uint64_t quiet_before = quiet_cycles_;
        apply(closing);
        if (quiet_cycles_ == 0) seen_.longest_quiet = std::max(seen_.longest_quiet, quiet_before);
    }
    return true;
}

void stream_bench::drain() {
    if (ledger_.owed() > 0) count(switch_property::deadlock_free);
    const bool stands_still = !run_dry();
    if (!derailed() && stands_still) return explain_standstill();
    if (!derailed()) return;
    for (violation& found : diagnosis()) fail(std::move(found));
}

std::vector<violation> stream_bench::diagnosis() const {
    return diagnose(terms_, sightings_, ledger_.all_owed(), {recent_.begin(), recent_.end()});
}

void stream_bench::explain_standstill() {
    for (unsigned input = 0; input < terms_.inputs; ++input) {
        if (is_free(input)) continue;
        const beat& refused = *ledger_.newest(input);
        return fail(
            {switch_property::deadlock_free,
             cycle_ - quiet_cycles_,
             fmt::format("{} is never accepted, though every sink {}", refused.describe(terms_),
                         waiting_sinks_.empty() ? "is ready" : "is ready or waits for valid"),
             {input},
             {refused.output}});
    }
    probe_for(ledger_.all_owed().front());
}

// From outside, a lost beat and a stuck one look alike until more beats follow them.
void stream_bench::probe_for(const beat& missing) {
    violation found{switch_property::deadlock_free,
                    cycle_ - quiet_cycles_,
                    missing.describe(terms_),
                    {missing.input},
                    {missing.output}};
    const moment probe{.wishes = {{.input = missing.input, .output = missing.output}},
                       .waiting = waiting_sinks_};
    const std::uint64_t delivered_before = seen_.beats;
    // A switch that swallows this many beats of one flow, and gives none, is losing them.
    const std::uint64_t end = ledger_.next_serial(missing.input) + settings_.patience + 64;
    for (quiet_cycles_ = 0; seen_.beats == delivered_before && !derailed() &&
                            quiet_cycles_ <= settings_.patience &&
                            ledger_.next_serial(missing.input) < end;) {
        apply(probe);
    }
    const bool is_blocked = quiet_cycles_ > settings_.patience;
    const bool drained = !is_blocked && run_dry();
    if (derailed()) {
        violation later = diagnosis().front();
        if (later.broken != switch_property::delivered_once) return fail(std::move(later));
    }
    if (is_blocked) {
        found.message += waiting_sinks_.empty()
                             ? " stays inside, though every sink is ready"
                             : " stays inside, though every sink is ready or waits for valid";
    } else if (!derailed() && (drained || (ledger_.by_input() && seen_.beats > delivered_before))) {
        found.message += " stays inside until later beats push it out";
    } else {
        found.broken = switch_property::delivered_once;
        found.message += " never comes out";
    }
    fail(std::move(found));
}

tally stream_bench::seen() const {
    tally all = seen_;
    all.cycles = cycle_;
    all.longest_wait = waits_.longest();
    all.premises[index_of(switch_property::starvation_free)] = waits_.losses();
    all.premises[index_of(switch_property::fair)] = shares_.tests();
    return all;
}

}  // namespace crosspoint::check::streams
