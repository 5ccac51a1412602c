#include "designs/devices/rtl_device.hpp"

#include <fmt/core.h>

namespace crosspoint::designs {

rtl_design::rtl_design(rtl_spec rtl, contract design_terms)
    : spec(std::move(rtl)),
      terms(std::move(design_terms)),
      compiled(compile_design(spec.sources)),
      wires(connect(spec, terms, compiled.ports)) {}

rtl_device::rtl_device(std::shared_ptr<const rtl_design> design, std::uint64_t seed)
    : design_(std::move(design)),
      wires_(design_->wires),
      seed_(seed),
      read_phase_(design_->spec.latency_cycles % design_->spec.interval_cycles),
      words_((design_->terms.requesters() + 63) / 64) {}

void rtl_device::power_up() {
    model_.emplace(design_->compiled, design_->spec.power_up, seed_);
    drive(wires_.tied_high, true);
    cycle_ = -std::int64_t{design_->spec.reset_cycles};
    reset();
}

void rtl_device::reset() {
    for (const wire* idle : {&wires_.request, &wires_.acknowledge, &wires_.start}) {
        drive(*idle, false);
    }
    for (const wire* high : {&wires_.reset, &wires_.ready, &wires_.enable}) drive(*high, true);
    for (unsigned i = 0; i < design_->spec.reset_cycles; ++i) {
        lower_clock();
        raise_clock();
    }
    drive(wires_.reset, false);
    const bool has_interval = design_->spec.interval_cycles > 1;
    unanswered_steps_ = has_interval ? design_->terms.latency_steps : 0;
    next_answer_ = {};
    next_answer_.grant.resize(design_->terms.requesters());
    answer_ = next_answer_;
}

const answer& rtl_device::step(const requester_set& request, bool stall, bool pause) {
    drive(wires_.ready, !stall);
    std::optional<answer> early;
    if (pause) {
        drive(wires_.enable, false);
        offer(request);
        // Without enable, some designs keep a registered grant and others show it just once.
        if (design_->terms.latency_steps > 0 && answer_.grant.any()) early = answer_;
        raise_clock();
        drive(wires_.enable, true);
    }
    offer(request);
    if (early) answer_ = *early;
    finish_step(!stall);
    return answer_;
}

const answer& rtl_device::offer(const requester_set& request) {
    drive(wires_.request, request);
    drive(wires_.start, true);
    lower_clock();
    if (unanswered_steps_ > 0) return answer_;
    if (read_phase_ == 0) {
        read(answer_);
    } else {
        answer_ = next_answer_;
    }
    return answer_;
}

void rtl_device::finish_step(bool taken) {
    if (taken && !wires_.acknowledge.pins.empty() && answer_.grant.any()) {
        if (wires_.acknowledge.pins.size() == 1) {
            drive(wires_.acknowledge, true);
        } else {
            drive(wires_.acknowledge, answer_.grant);
        }
        evaluate();
    }
    raise_clock();
    drive(wires_.acknowledge, false);
    drive(wires_.start, false);
    if (unanswered_steps_ > 0) --unanswered_steps_;
    for (unsigned phase = 1; phase < design_->spec.interval_cycles; ++phase) {
        lower_clock();
        if (phase == read_phase_) read(next_answer_);
        raise_clock();
    }
}

void rtl_device::drive(const wire& to, bool active) {
    for (const pin at : to.pins) model_->set(at, active != to.active_low);
}

void rtl_device::drive(const wire& to, const requester_set& active) {
    boost::to_block_range(active, words_.begin());
    const std::uint64_t inversion = to.active_low ? ~std::uint64_t{0} : 0;
    for (const pin_run& run : to.runs) model_->set(run, words_[run.first / 64] ^ inversion);
}

bool rtl_device::is_active(const wire& from, std::size_t bit) const {
    return model_->get(from.pins[bit]) != from.active_low;
}

bool rtl_device::is_valid(std::size_t lane) const {
    const std::size_t width = wires_.valid.pins.size();
    return width == 0 || is_active(wires_.valid, width == 1 ? 0 : lane);
}

std::uint64_t rtl_device::index_in(std::size_t lane) const {
    const wire& field = wires_.index.fields[lane];
    std::uint64_t value = 0;
    for (std::size_t bit = 0; bit < field.pins.size(); ++bit) {
        value |= std::uint64_t{is_active(field, bit)} << bit;
    }
    const contract& terms = design_->terms;
    const std::size_t choices = wires_.index.per_output ? terms.inputs : terms.outputs;
    return wires_.index.counts_down && value < choices ? choices - 1 - value : value;
}

void rtl_device::read(answer& into) {
    into.cycle = cycle_;
    into.stray_index.reset();
    into.unindexed.reset();
    into.grant.reset();
    if (wires_.grant.pins.empty()) return read_indices(into);
    std::fill(words_.begin(), words_.end(), 0);
    for (const pin_run& run : wires_.grant.runs) {
        words_[run.first / 64] |= model_->get(run, wires_.grant.active_low);
    }
    boost::from_block_range(words_.begin(), words_.end(), into.grant);
    if (!wires_.valid.pins.empty() || !wires_.index.fields.empty()) qualify(into);
}

void rtl_device::qualify(answer& shown) const {
    const std::size_t outputs = design_->terms.outputs;
    for_each_member(shown.grant, [&](std::size_t bit) {
        const std::size_t lane = wires_.valid_per_output ? bit % outputs : bit / outputs;
        const std::size_t choice = wires_.valid_per_output ? bit / outputs : bit % outputs;
        if (!is_valid(lane)) {
            shown.grant.reset(bit);
        } else if (!wires_.index.fields.empty() && index_in(lane) != choice) {
            shown.unindexed = bit;
        }
    });
}

void rtl_device::read_indices(answer& into) const {
    const contract& terms = design_->terms;
    const bool per_output = wires_.index.per_output;
    for (std::size_t lane = 0; lane < wires_.index.fields.size(); ++lane) {
        if (!is_valid(lane)) continue;
        const std::uint64_t choice = index_in(lane);
        if (choice >= (per_output ? terms.inputs : terms.outputs)) {
            into.stray_index = choice;
        } else {
            into.grant.set(per_output ? choice * terms.outputs + lane
                                      : lane * terms.outputs + choice);
        }
    }
}

void rtl_device::evaluate() {
    if (const char* reason = model_->evaluate()) {
        throw std::invalid_argument(fmt::format(
            "{}, {} {}", cycle_ < 0 ? "during reset" : fmt::format("in cycle {}", cycle_),
            design_->spec.sources.top, design_->compiled.call.restore(reason)));
    }
}

void rtl_device::lower_clock() {
    drive(wires_.clock, false);
    evaluate();
}

void rtl_device::raise_clock() {
    if (vcd_) sample();
    drive(wires_.clock, true);
    if (!wires_.clock.pins.empty()) evaluate();
    if (vcd_) sample();
    ++cycle_;
}

void rtl_device::record(std::ostream* out) {
    vcd_.reset();
    if (out == nullptr) return;
    std::vector<vcd_writer::variable> variables;
    for (const port& each : design_->compiled.ports) {
        for (std::size_t element = 0; element < each.elements; ++element) {
            variables.push_back(
                {each.elements == 1 ? each.name : fmt::format("{}({})", each.name, element),
                 each.element_width()});
        }
    }
    vcd_.emplace(*out, design_->spec.sources.top, std::move(variables));
}

void rtl_device::sample() {
    std::vector<std::string> values;
    const std::vector<port>& ports = design_->compiled.ports;
    for (std::size_t index = 0; index < ports.size(); ++index) {
        const std::size_t width = ports[index].element_width();
        for (std::size_t bit = 0; bit < ports[index].width(); ++bit) {
            if (bit % width == 0) values.emplace_back(width, '0');
            if (model_->get({index, ports[index].offset_by_significance(bit)})) {
                values.back()[width - 1 - bit % width] = '1';
            }
        }
    }
    vcd_->sample(cycle_, values);
}

}  // namespace crosspoint::designs
