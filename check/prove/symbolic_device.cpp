#include "check/prove/symbolic_device.hpp"

#include <array>

namespace crosspoint::check::prove {
namespace {

constexpr std::array answer_parts{&symbolic_answer::grant,     &symbolic_answer::stray_index,
                                  &symbolic_answer::unindexed, &symbolic_answer::valid,
                                  &symbolic_answer::index,     &symbolic_answer::data};

}  // namespace

symbolic_device::symbolic_device(const designs::rtl_design& design, const netlist& gates,
                                 circuit& logic)
    : design_(design),
      wires_(design.wires),
      subject_{design.spec, design.compiled.ports, design.wires, gates},
      model_(subject_, logic) {
    for (const auto* idle : {&wires_.request, &wires_.acknowledge, &wires_.start}) {
        model_.drive(*idle, net{false});
    }
    for (const auto* high : {&wires_.ready, &wires_.enable, &wires_.last}) {
        model_.drive(*high, net{true});
    }
    for (std::size_t i = 0; i < wires_.varied.size(); ++i) {
        const designs::wire& number = wires_.varied[i];
        model_.drive(number, constant(design.terms.varied[i].rest, number.pins.size()));
    }
    remembers_ = model_.power_up();
}

symbolic_answer symbolic_device::step(const memory& regs, const symbolic_stimulus& applied) {
    model_.drive(wires_.last, applied.last);
    for (std::size_t i = 0; i < wires_.data_in.size(); ++i) {
        model_.drive(wires_.data_in[i], applied.data[i]);
    }
    for (std::size_t i = 0; i < wires_.varied.size(); ++i) {
        model_.drive(wires_.varied[i], applied.varied[i]);
    }
    model_.drive(wires_.ready, ~applied.stall);
    model_.drive(wires_.request, applied.request);
    model_.drive(wires_.start, net{true});

    symbolic_answer early;
    if (!wires_.enable.pins.empty()) {
        model_.drive(wires_.enable, net{false});
        early = read();
        model_.clock(applied.pause);
        model_.drive(wires_.enable, net{true});
    }
    symbolic_answer shown = read();
    const unsigned interval = design_.spec.interval_cycles;
    const unsigned read_phase = design_.spec.latency_cycles % interval;
    const unsigned latency = design_.terms.latency_steps;
    const net keeps_early = applied.pause & any(early.grant) & net{latency > 0 && read_phase == 0};
    net is_due{true};
    for (unsigned i = 0; interval > 1 && i < latency; ++i) is_due = regs.before(is_due);
    symbolic_answer stored;  // What was read within the step before.
    for (const auto part : answer_parts) {
        if (read_phase != 0) shown.*part = stored.*part = regs.bits((shown.*part).size());
        if (!early.grant.empty()) shown.*part = mux(keeps_early, early.*part, shown.*part);
        shown.*part = shown.*part & is_due;
    }

    finish_cycle(shown, ~applied.stall);
    for (unsigned phase = 1; phase < interval; ++phase) {
        if (phase == read_phase) {
            const symbolic_answer next = read();
            for (const auto part : answer_parts) regs.keep(stored.*part, next.*part);
        }
        model_.clock();
    }
    model_.end_step(regs.reset());
    return shown;
}

void symbolic_device::finish_cycle(const symbolic_answer& shown, net taken) {
    const bool is_single = wires_.acknowledge.pins.size() == 1;
    model_.drive(wires_.acknowledge, (is_single ? word{any(shown.grant)} : shown.grant) & taken);
    model_.clock();
    model_.drive(wires_.acknowledge, net{false});
    model_.drive(wires_.start, net{false});
}

symbolic_answer symbolic_device::read() {
    const designs::contract& terms = design_.terms;
    symbolic_answer shown{model_.read(wires_.grant), word(1), word(terms.requesters()), {}, {}, {}};
    for (const designs::wire& each : wires_.data_out) {
        const word bits = model_.read(each);
        shown.data.insert(shown.data.end(), bits.begin(), bits.end());
    }
    word valid = model_.read(wires_.valid);
    if (!terms.is_scheduler) shown.valid = valid;
    const bool per_output = wires_.valid_per_output;
    valid.resize(per_output ? terms.outputs : terms.inputs, valid.empty() ? net{true} : valid[0]);

    if (terms.buffer == designs::buffering::none) {
        for (std::size_t bit = 0; bit < shown.grant.size(); ++bit) {
            shown.grant[bit] &= valid[per_output ? bit % terms.outputs : bit / terms.outputs];
        }
    }
    if (!wires_.index.fields.empty()) decode_indices(shown, valid);
    return shown;
}

void symbolic_device::decode_indices(symbolic_answer& into, const word& valid) {
    const designs::contract& terms = design_.terms;
    const bool per_output = wires_.index.per_output;
    const std::size_t choices = per_output ? terms.inputs : terms.outputs;
    word named(terms.requesters());
    net is_stray;
    for (std::size_t lane = 0; lane < wires_.index.fields.size(); ++lane) {
        const word number = model_.read(wires_.index.fields[lane]);
        is_stray |= valid[lane] & ~is_below(number, choices);
        for (std::size_t choice = 0; choice < choices; ++choice) {
            named[per_output ? choice * terms.outputs + lane : lane * terms.outputs + choice] =
                valid[lane] & is(number, wires_.index.counts_down ? choices - 1 - choice : choice);
        }
    }
    if (!terms.is_scheduler) into.index = named;
    if (into.grant.empty()) {
        into.grant = named;
        into.stray_index = {is_stray};
    } else if (terms.buffer == designs::buffering::none) {
        into.unindexed = into.grant & ~named;
    }
}

}  // namespace crosspoint::check::prove
