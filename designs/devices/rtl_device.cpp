#include "designs/devices/rtl_device.hpp"

namespace crosspoint::designs {

rtl_design::rtl_design(rtl_spec rtl, contract design_terms)
    : spec(std::move(rtl)),
      terms(std::move(design_terms)),
      compiled(compile_design(spec.sources)),
      wires(connect(spec, terms, compiled.ports)) {}

rtl_device::rtl_device(std::shared_ptr<const rtl_design> design, std::uint64_t seed)
    : design_(std::move(design)),
      wires_(design_->wires),
      pins_(design_->spec, design_->compiled, wires_, seed),
      read_phase_(design_->spec.latency_cycles % design_->spec.interval_cycles),
      words_((design_->terms.requesters() + 63) / 64) {}

void rtl_device::power_up() {
    pins_.power_up();
    reset();
}

void rtl_device::reset() {
    for (const wire* idle : {&wires_.request, &wires_.acknowledge, &wires_.start}) {
        pins_.drive(*idle, false);
    }
    for (const wire* high : {&wires_.ready, &wires_.enable, &wires_.last}) pins_.drive(*high, true);
    set_side({});
    pins_.reset();
    const bool has_interval = design_->spec.interval_cycles > 1;
    unanswered_steps_ = has_interval ? design_->terms.latency_steps : 0;
    next_answer_ = {};
    next_answer_.grant.resize(design_->terms.requesters());
    answer_ = next_answer_;
}

void rtl_device::set_side(const side_inputs& inputs) {
    const contract& terms = design_->terms;
    if (!inputs.last.empty()) drive(wires_.last, inputs.last);
    const std::size_t pieces = terms.data_pieces();
    for (std::size_t port = 0; port * pieces < inputs.data.size(); ++port) {
        pins_.drive(wires_.data_in[port], std::span{inputs.data}.subspan(port * pieces, pieces));
    }
    for (std::size_t i = 0; i < terms.varied.size(); ++i) {
        pins_.drive_number(wires_.varied[i],
                           inputs.varied.empty() ? terms.varied[i].rest : inputs.varied[i]);
    }
}

const answer& rtl_device::step(const requester_set& request, bool stall, bool pause) {
    pins_.drive(wires_.ready, !stall);
    std::optional<answer> early;
    if (pause) {
        pins_.drive(wires_.enable, false);
        offer(request);
        // Without enable, some designs keep a registered grant and others show it just once.
        if (design_->terms.latency_steps > 0 && answer_.grant.any()) early = answer_;
        pins_.raise_clock();
        pins_.drive(wires_.enable, true);
    }
    offer(request);
    if (early) answer_ = *early;
    finish_step(!stall);
    return answer_;
}

const answer& rtl_device::offer(const requester_set& request) {
    drive(wires_.request, request);
    pins_.drive(wires_.start, true);
    pins_.lower_clock();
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
            pins_.drive(wires_.acknowledge, true);
        } else {
            drive(wires_.acknowledge, answer_.grant);
        }
        pins_.evaluate();
    }
    pins_.raise_clock();
    pins_.drive(wires_.acknowledge, false);
    pins_.drive(wires_.start, false);
    if (unanswered_steps_ > 0) --unanswered_steps_;
    for (unsigned phase = 1; phase < design_->spec.interval_cycles; ++phase) {
        pins_.lower_clock();
        if (phase == read_phase_) read(next_answer_);
        pins_.raise_clock();
    }
}

void rtl_device::drive(const wire& to, const requester_set& active) {
    boost::to_block_range(active, words_.begin());
    pins_.drive(to, words_);
}

bool rtl_device::is_valid(std::size_t lane) const {
    const std::size_t width = wires_.valid.pins.size();
    return width == 0 || pins_.is_active(wires_.valid, width == 1 ? 0 : lane);
}

std::uint64_t rtl_device::index_in(std::size_t lane) const {
    const std::uint64_t value = pins_.read_number(wires_.index.fields[lane]);
    const contract& terms = design_->terms;
    const std::size_t choices = wires_.index.per_output ? terms.inputs : terms.outputs;
    return wires_.index.counts_down && value < choices ? choices - 1 - value : value;
}

void rtl_device::read(answer& into) {
    into.cycle = pins_.cycle();
    into.stray_index.reset();
    into.unindexed.clear();
    into.grant.reset();
    if (!design_->terms.is_scheduler) read_stream(into);
    if (wires_.grant.pins.empty()) return read_indices(into);
    pins_.read(wires_.grant, words_);
    boost::from_block_range(words_.begin(), words_.end(), into.grant);
    // Behind a buffer, the valid bit and the index belong to an earlier grant.
    if (design_->terms.buffer != buffering::none) return;
    if (!wires_.valid.pins.empty() || !wires_.index.fields.empty()) qualify(into);
}

void rtl_device::read_stream(answer& into) const {
    if (!wires_.valid.pins.empty()) into.valid = is_valid(0);
    into.index.reset();
    if (!wires_.index.fields.empty() && is_valid(0)) into.index = index_in(0);
    const std::size_t pieces = design_->terms.data_pieces();
    into.data.resize(wires_.data_out.size() * pieces);
    for (std::size_t word = 0; word < wires_.data_out.size(); ++word) {
        pins_.read(wires_.data_out[word], std::span{into.data}.subspan(word * pieces, pieces));
    }
}

void rtl_device::qualify(answer& shown) const {
    const std::size_t outputs = design_->terms.outputs;
    for_each_member(shown.grant, [&](std::size_t bit) {
        const std::size_t lane = wires_.valid_per_output ? bit % outputs : bit / outputs;
        const std::size_t choice = wires_.valid_per_output ? bit / outputs : bit % outputs;
        if (!is_valid(lane)) {
            shown.grant.reset(bit);
        } else if (!wires_.index.fields.empty() && index_in(lane) != choice) {
            shown.unindexed.push_back(bit);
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

}  // namespace crosspoint::designs
