#include "check/prove/stream_harness.hpp"

#include <bit>
#include <utility>

#include "check/prove/unprovable.hpp"

namespace crosspoint::check::prove {

namespace {

constexpr unsigned longest_counted_packet = 64;

}  // namespace

unsigned stream_harness::bits_for(marking marks, const designs::switch_terms& terms) {
    if (marks == marking::none) return 0;
    const bool needs_two =
        marks == marking::one_beat_and_later || (marks == marking::by_input && !terms.has_out_last);
    return needs_two ? 2 : 1;
}

bool stream_harness::can_carry(marking marks, const designs::switch_terms& terms) {
    return terms.data_bits >= bits_for(marks, terms) ||
           (terms.data_bits == 0 && !terms.has_out_valid);
}

stream_harness::stream_harness(const proof_subject& subject, const designs::stream_design& design,
                               marking marks, circuit& logic)
    : regs(logic), terms_(design.file.terms) {
    symbolic_model model{subject, logic};
    model.drive(design.wires.in_valid, net{false});
    model.drive(design.wires.out_ready, net{false});
    if (model.power_up()) regs = memory{logic, logic.input()};

    make_sources();
    const std::size_t bits = terms_.data_bits > 0 ? terms_.data_bits : bits_for(marks, terms_);
    for (source& each : sources) each.data = inputs(logic, bits);
    mark(marks);
    for (source& each : sources) {
        const word before = regs.bits(bits);
        each.data = mux(each.was_held, before, each.data);
        regs.keep(before, each.data);
    }
    connect(model, design);
    for (const source& each : sources) regs.keep(each.was_held, each.valid & ~each.accepted);
    model.clock();
    model.end_step(regs.reset());
}

void stream_harness::make_sources() {
    circuit& logic = regs.logic();
    const std::size_t output_bits = std::bit_width(terms_.outputs - 1);
    for (unsigned input = 0; input < terms_.inputs; ++input) {
        source made{.last = net{true}, .was_held = regs.bit()};
        made.begins = logic.input() & ~made.was_held;
        made.valid = made.was_held | made.begins;
        if (terms_.has_in_last) {
            made.was_in_packet = regs.bit();
            // A count of long packets slows every proof, and one without it covers them too.
            const bool is_limited = terms_.max_packet <= longest_counted_packet;
            const word beats = regs.bits(is_limited ? std::bit_width(terms_.max_packet - 1) : 0);
            const net is_full = is(beats, terms_.max_packet - 1);
            made.last = mux(made.was_held, ~made.was_in_packet, logic.input() | is_full);
            const word more = plus(beats, constant(1, beats.size()));
            regs.keep(beats, mux(made.begins, more & ~made.last, beats));
            regs.keep(made.was_in_packet, mux(made.begins, ~made.last, made.was_in_packet));
        }
        const word route = regs.bits(output_bits);
        made.output = mux(made.was_held | (made.begins & made.was_in_packet), route,
                          input_between(logic, 0, terms_.outputs - 1, output_bits));
        regs.keep(route, mux(made.valid, made.output, route));
        sources.push_back(std::move(made));
    }
}

void stream_harness::mark(marking marks) {
    if (marks == marking::none) return;
    if (marks == marking::by_input) {
        for (source& each : sources) {
            each.data[0] = regs.any_constant(1)[0];
            if (!terms_.has_out_last) each.data[1] = each.last;
        }
        return;
    }
    const bool marks_later = marks == marking::one_beat_and_later;
    marked_output = regs.any_constant(sources.front().output.size());
    marked_last = terms_.has_in_last ? regs.any_constant(1)[0] : net{true};
    marked_data = marks_later ? constant(1, 2) : regs.any_constant(sources.front().data.size());
    if (marks == marking::one_low_beat || marks == marking::one_high_beat) {
        marked_data[0] = net{marks == marking::one_high_beat};
    }
    const word has_marked = regs.bits(sources.size());
    for (const source& each : sources) {
        marks_now.push_back(each.begins & ~any(has_marked) & regs.logic().input() &
                            same(each.output, marked_output) & ~(each.last ^ marked_last));
    }
    marks_now = lowest(marks_now);
    regs.keep(has_marked, has_marked | marks_now);
    for (std::size_t input = 0; input < sources.size(); ++input) {
        word& data = sources[input].data;
        data[0] = ~marked_data[0];
        if (marks_later) data[1] = has_marked[input] & same(sources[input].output, marked_output);
        for (std::size_t bit = 0; bit < marked_data.size(); ++bit) {
            data[bit] = mux(marks_now[input], marked_data[bit], data[bit]);
        }
    }
}

void stream_harness::connect(symbolic_model& model, const designs::stream_design& design) {
    const designs::stream_wires& wires = design.wires;
    word valid;
    word last;
    for (std::size_t input = 0; input < sources.size(); ++input) {
        const source& each = sources[input];
        valid.push_back(each.valid);
        last.push_back(each.last);
        if (!wires.in_data.empty()) model.drive(wires.in_data[input], each.data);
        if (wires.in_destination.empty()) continue;
        std::vector<word> codes;
        for (const std::uint64_t code : design.file.destinations) {
            codes.push_back(constant(code, wires.in_destination[input].pins.size()));
        }
        model.drive(wires.in_destination[input], pick(decoded(each.output, codes.size()), codes));
    }
    const word ready = terms_.has_out_ready ? inputs(regs.logic(), terms_.outputs)
                                            : word(terms_.outputs, net{true});
    model.drive(wires.in_valid, valid);
    model.drive(wires.in_last, last);
    model.drive(wires.out_ready, ready);

    ready_pins_ = model.read(wires.in_ready);
    const word out_valid = model.read(wires.out_valid);
    const word out_last = model.read(wires.out_last);
    for (std::size_t output = 0; output < terms_.outputs; ++output) {
        sinks.push_back({.valid = out_valid.empty() ? net{false} : out_valid[output],
                         .ready = ready[output],
                         .last = out_last.empty() ? net{true} : out_last[output],
                         .data = wires.out_data.empty() ? word(sources.front().data.size())
                                                        : model.read(wires.out_data[output])});
    }
    if (!terms_.has_out_valid) pass_round_a_direct_switch();
    for (std::size_t input = 0; input < sources.size(); ++input) {
        sources[input].accepted = sources[input].valid & ready_pins_[input];
    }
}

/// As designs::complete_direct_switch.
void stream_harness::pass_round_a_direct_switch() {
    for (std::size_t input = 0; input < sources.size(); ++input) {
        const source& from = sources[input];
        const word named = decoded(from.output, sinks.size());
        for (std::size_t output = 0; output < sinks.size(); ++output) {
            ready_pins_[input] &= ~named[output] | sinks[output].ready;
        }
        for (std::size_t output = 0; output < sinks.size(); ++output) {
            sink& to = sinks[output];
            const net crosses = from.valid & ready_pins_[input] & named[output];
            to.valid |= crosses;
            if (terms_.data_bits == 0) to.data = mux(crosses, from.data, to.data);
            if (!terms_.has_out_last) to.last = mux(crosses, from.last, to.last);
        }
    }
}

streams::script stream_harness::script_of(const trace& path, bool spell_out) const {
    streams::script stimulus;
    playback played{regs.logic()};
    for (const std::vector<std::uint32_t>& high : path) {
        played.step(high);
        streams::moment now{.reset = played[regs.reset()]};
        for (unsigned input = 0; input < terms_.inputs && !now.reset; ++input) {
            const source& each = sources[input];
            if (!played[each.valid] && !spell_out) continue;
            now.wishes.push_back({.input = input,
                                  .output = static_cast<unsigned>(number_in(played, each.output)),
                                  .length = played[each.last] ? 1 : streams::wish::goes_on,
                                  .valid = played[each.valid]});
            if (spell_out && terms_.data_bits > 0) {
                now.wishes.back().data = number_in(played, each.data);
            }
        }
        for (unsigned output = 0; output < terms_.outputs && !now.reset; ++output) {
            if (!played[sinks[output].ready]) now.stalled.push_back(output);
        }
        append(stimulus, now);
    }
    return stimulus;
}

void stream_harness::hold_to(designs::stream_device& device, const trace& path) const {
    // The bench can set only 64 bits of a word, and fills the rest from those.
    const bool compares_data = terms_.data_bits > 0 && terms_.data_bits <= 64;
    designs::stream_ports ports{terms_};
    playback played{regs.logic()};
    device.power_up();
    for (std::size_t cycle = 0; cycle < path.size(); ++cycle) {
        played.step(path[cycle]);
        if (played[regs.reset()]) {
            device.reset();
            continue;
        }
        for (std::size_t input = 0; input < sources.size(); ++input) {
            const source& each = sources[input];
            ports.sources[input] = {played[each.valid], played[each.last],
                                    static_cast<unsigned>(number_in(played, each.output)),
                                    number_in(played, each.data)};
        }
        for (std::size_t output = 0; output < sinks.size(); ++output) {
            ports.sink_ready[output] = played[sinks[output].ready] ? 1 : 0;
        }
        device.cycle(ports);
        bool agrees = true;
        for (std::size_t input = 0; input < sources.size(); ++input) {
            agrees &= ports.accepts(input) == played[sources[input].accepted];
        }
        for (std::size_t output = 0; output < sinks.size(); ++output) {
            const designs::sink_pins& pins = ports.sinks[output];
            agrees &= pins.valid == played[sinks[output].valid];
            agrees &=
                !pins.valid || !compares_data || pins.data == number_in(played, sinks[output].data);
        }
        if (!agrees) throw tools_disagree(cycle);
    }
}

}  // namespace crosspoint::check::prove
