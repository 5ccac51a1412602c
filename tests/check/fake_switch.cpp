#include "tests/check/fake_switch.hpp"

#include <algorithm>
#include <utility>

#include "designs/streams/tags.hpp"

namespace crosspoint::test {

using designs::source_pins;
using designs::stream_ports;
using enum switch_fault;

fake_switch::fake_switch(designs::switch_terms terms, fake_shape shape)
    : terms_(std::move(terms)), shape_(shape), heads_(terms_.inputs) {}

void fake_switch::power_up() {
    outlets_.assign(terms_.outputs, {});
    now_ = 0;
    reset();
}

unsigned fake_switch::reset() {
    inlets_.assign(terms_.inputs, {});
    for (outlet& each : outlets_) {
        each = has(survives_reset) ? outlet{.fifo = each.fifo} : outlet{};
    }
    return 2;
}

source_pins fake_switch::head_of(unsigned input, const stream_ports& ports) const {
    if (shape_.input_depth == 0) return ports.sources[input];
    const auto& fifo = inlets_[input];
    const bool is_whole =
        std::any_of(fifo.begin(), fifo.end(), [](const source_pins& each) { return each.last; });
    return fifo.empty() || (shape_.stores_packets && !is_whole) ? source_pins{} : fifo.front();
}

std::optional<unsigned> fake_switch::choose(unsigned output) {
    outlet& out = outlets_[output];
    if (out.owner && !heads_[*out.owner].valid &&
        (has(unlocks_in_a_gap) || (has(unlocks_on_idle_last) && heads_[*out.owner].last))) {
        out.owner.reset();
    }
    const auto asks = [&](unsigned input) {
        return heads_[input].valid && heads_[input].output == output;
    };
    if (out.owner) return asks(*out.owner) ? out.owner : std::nullopt;
    for (unsigned step = 0; step < terms_.inputs; ++step) {
        const unsigned input = ((has(fixed_priority) ? 0 : out.pointer) + step) % terms_.inputs;
        if (asks(input)) return out.owner = input;
    }
    return std::nullopt;
}

void fake_switch::move(unsigned input, unsigned output) {
    outlet& out = outlets_[output];
    source_pins pins = heads_[input];
    taken_[input] = 1;
    if (pins.last || (has(unlocks_after_256_beats) && ++out.beats == 256)) {
        out.pointer = (has(pointer_steps_by_one) ? out.pointer + 1 : input + 1) % terms_.inputs;
        out.owner.reset();
        out.beats = 0;
        out.rests = has(idles_after_a_packet);
    }
    if (shape_.output_depth == 0) return;
    const bool is_full = out.fifo.size() + 1 >= shape_.output_depth;
    if (has(loses_when_full) && is_full) return;
    if (has(loses_one_flow) && input == 1 && output == 0) return;
    if (has(flips_a_bit) && is_full) pins.data ^= 1;
    if (has(flips_all_ones) && pins.data == designs::beat_tags{terms_}.all_ones()) pins.data ^= 4;
    if (has(forgets_last) && is_full) pins.last = false;
    if (has(jams_when_full) && is_full) out.jammed = true;
    auto& fifo = outlets_[has(misroutes) && is_full ? (output + 1) % terms_.outputs : output].fifo;
    fifo.push_back({pins, now_ + shape_.delay});
    if (has(swaps_when_full) && is_full) std::swap(fifo.back(), fifo[fifo.size() - 2]);
}

void fake_switch::arbitrate(unsigned output, stream_ports& ports) {
    outlet& out = outlets_[output];
    if (std::exchange(out.rests, false) || (has(idles_now_and_then) && now_ % 128 == 0)) return;
    for (unsigned moves = shape_.queues_at_outputs ? terms_.inputs : 1; moves > 0; --moves) {
        if (shape_.output_depth > 0 && out.fifo.size() >= shape_.output_depth) return;
        const std::optional<unsigned> winner = choose(output);
        if (!winner) return;
        if (shape_.output_depth == 0) {
            ports.sinks[output] = {true, heads_[*winner].last, heads_[*winner].data};
            if (ports.sink_ready[output] == 0) return;
        }
        move(*winner, output);
        heads_[*winner].valid = false;
    }
}

void fake_switch::send(unsigned output, stream_ports& ports) {
    outlet& out = outlets_[output];
    const bool ready = ports.sink_ready[output] != 0;
    ports.sinks[output] = {};
    if (out.fifo.size() <= (has(keeps_the_last_beat) ? 1U : 0U) || out.jammed ||
        out.fifo.front().due >= now_ || (has(waits_for_ready) && !ready)) {
        return;
    }
    const bool blinks = has(blinks_valid) && out.stalled == 3;
    ports.sinks[output] = {!blinks, out.fifo.front().pins.last, out.fifo.front().pins.data};
    if (!ready || blinks) {
        if (++out.stalled == 5000 && has(gives_up_after_5000_stalls)) out.fifo.pop_front();
        return;
    }
    if (!has(repeats_after_stall) || out.stalled != 2) out.fifo.pop_front();
    out.stalled = 0;
}

void fake_switch::cycle(stream_ports& ports) {
    taken_.assign(terms_.inputs, 0);
    for (unsigned input = 0; input < terms_.inputs; ++input) heads_[input] = head_of(input, ports);
    for (unsigned output = 0; output < terms_.outputs; ++output) send(output, ports);
    for (unsigned output = 0; output < terms_.outputs; ++output) arbitrate(output, ports);
    ports.source_ready = taken_;
    for (unsigned input = 0; input < terms_.inputs && shape_.input_depth > 0; ++input) {
        ports.source_ready[input] = inlets_[input].size() < shape_.input_depth ? 1 : 0;
        if (taken_[input] != 0) inlets_[input].pop_front();
        if (ports.accepts(input)) inlets_[input].push_back(ports.sources[input]);
    }
    for (designs::sink_pins& sink : ports.sinks) {
        if (!terms_.has_out_last) sink.last = true;
    }
    if (!terms_.has_out_valid) complete_direct_switch(terms_, ports);
    ++now_;
}

}  // namespace crosspoint::test
