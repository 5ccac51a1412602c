#include "check/prove/stream_monitors.hpp"

#include <utility>
#include <vector>

namespace crosspoint::check::prove {

namespace {

/// Each sink is ready, or waits only for valid. The sources do no more than end their packets.
net is_draining(const stream_harness& pins, const designs::switch_terms& terms) {
    net drains{true};
    for (const stream_harness::sink& each : pins.sinks) {
        const net waits =
            streams::sinks_can_wait(terms) ? pins.regs.any_constant(1)[0] : net{false};
        drains &= each.ready ^ (waits & ~pins.regs.before(each.valid & ~each.ready));
    }
    for (const stream_harness::source& each : pins.sources) {
        drains &= each.was_held | mux(each.was_in_packet, each.begins & each.last, ~each.begins);
    }
    return drains;
}

}  // namespace

safety_monitor watch_stability(const stream_harness& pins) {
    net bad;
    net any_refused;
    for (const stream_harness::sink& each : pins.sinks) {
        word shown = each.data;
        shown.push_back(each.last);
        const net was_refused = pins.regs.before(each.valid & ~each.ready);
        bad |= was_refused & ~(each.valid & same(shown, pins.regs.before(shown)));
        any_refused |= was_refused;
    }
    return {bad, any_refused, "a beat that is offered and not taken"};
}

safety_monitor watch_packets(const stream_harness& pins, const designs::switch_terms& terms) {
    net bad;
    net any_goes_on;
    for (const stream_harness::sink& each : pins.sinks) {
        const net is_inside = pins.regs.bit();
        const net colour = pins.regs.bit();
        const net last = terms.has_out_last ? each.last : each.data[1];
        pins.regs.keep(is_inside, mux(each.takes(), ~last, is_inside));
        pins.regs.keep(colour, mux(each.takes(), each.data[0], colour));
        bad |= each.takes() & is_inside & (colour ^ each.data[0]);
        any_goes_on |= each.takes() & is_inside;
    }
    return {bad, any_goes_on, "a packet of several beats"};
}

beat_watch::beat_watch(const stream_harness& pins) {
    const memory& regs = pins.regs;
    const net was_owed = regs.bit();
    owed = was_owed | any(pins.marks_now);
    word sightings;
    for (std::size_t output = 0; output < pins.sinks.size(); ++output) {
        const stream_harness::sink& each = pins.sinks[output];
        const net seen = each.takes() & ~(each.data[0] ^ pins.marked_data[0]);
        sightings.push_back(seen);
        goes_wrong |= seen & ~is(pins.marked_output, output);
    }
    comes_out = any(sightings);
    goes_wrong |= comes_out & ~owed;
    regs.keep(was_owed, owed & ~comes_out);
    seen_at = std::move(sightings);
}

net stands_still(const stream_harness& pins, const designs::switch_terms& terms) {
    net has_work = beat_watch{pins}.owed;
    net moves;
    for (const stream_harness::source& each : pins.sources) {
        has_work |= each.was_held;
        moves |= each.accepted;
    }
    for (const stream_harness::sink& each : pins.sinks) moves |= each.takes();
    return has_work & is_draining(pins, terms) & ~moves & ~pins.regs.reset();
}

contest contest_at_the_inputs(const stream_harness& pins, const designs::switch_terms& terms) {
    const memory& regs = pins.regs;
    contest rivals{.regs = regs,
                   .has_one_output = terms.outputs == 1,
                   .max_wait = terms.max_wait(),
                   .idle_limit = terms.loose_max_wait() + terms.max_latency,
                   .weights = terms.weights};
    std::vector<word> named;
    word started(terms.outputs);
    word held_up(terms.outputs);
    net is_steady{true};
    for (const stream_harness::source& each : pins.sources) {
        const word& output = named.emplace_back(decoded(each.output, terms.outputs));
        const word open_at = regs.bits(terms.has_in_last ? terms.outputs : 0);
        const word now_open =
            mux(each.accepted,
                word(output.begin(), output.begin() + std::ssize(open_at)) & ~each.last, open_at);
        regs.keep(open_at, now_open);
        rivals.waits.push_back(each.valid & ~each.accepted & ~regs.reset());
        rivals.wins.push_back(each.accepted & ~any(open_at));
        started = started | (output & rivals.wins.back());
        for (std::size_t j = 0; j < output.size(); ++j) {
            held_up[j] |= output[j] & rivals.waits.back() & ~pins.sinks[j].ready;
            if (!now_open.empty()) held_up[j] |= now_open[j];
        }
        const word wish = output & each.valid;
        is_steady &= same(wish, regs.before(wish));
    }
    for (std::size_t input = 0; input < named.size(); ++input) {
        const word& output = named[input];
        const net counts = rivals.waits[input] & ~any(held_up & ~output);
        net is_busy = any(held_up & output);
        for (std::size_t j = 0; j < output.size(); ++j) is_busy |= output[j] & pins.sinks[j].valid;
        rivals.loses.push_back(counts & any(started & output));
        rivals.idles.push_back(counts & any(started) & ~is_busy);
    }
    rivals.stops_idling = ~rivals.waits;
    rivals.shares = rivals.wins;
    for (std::size_t input = 0; input < named.size(); ++input) {
        named[input] = named[input] & pins.sources[input].valid;
    }
    rivals.are_steady_rivals = [named, is_steady](const word& a, const word& b) {
        return is_steady & any(pick(a, named) & pick(b, named));
    };
    rivals.watch_turns();
    return rivals;
}

}  // namespace crosspoint::check::prove
