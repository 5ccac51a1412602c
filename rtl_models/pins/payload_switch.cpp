#include "rtl_models/pins/payload_switch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "traffic/cell_class.hpp"

namespace crosspoint::rtl {

payload_switch::payload_switch(const switch_recipe& recipe, std::string instance,
                               bool whole_packets)
    : terms_(recipe.terms_), instance_(std::move(instance)), whole_packets_(whole_packets) {
    reset();
}

void payload_switch::reset() {
    if (!fabric_ || slot_ > 0) fabric_ = terms_->build(instance_);
    slot_ = 0;
    inputs_.assign(terms_->size.inputs * terms_->classes, {});
    outputs_.assign(terms_->size.outputs * terms_->classes, {});
    flows_.clear();
    numbers_ = {};
    lost_.clear();
    ready_.clear();
}

void payload_switch::put(unsigned lane, beat sent, std::vector<unsigned> outputs) {
    const auto refuse = [&](const std::string& problem) {
        throw std::invalid_argument(fmt::format("{}: input {} has a beat for destination {}, {}",
                                                instance_, sent.source, sent.destination, problem));
    };
    if (outputs.empty()) return lost_.push_back(std::move(sent));
    std::sort(outputs.begin(), outputs.end());
    if (outputs.back() >= terms_->size.outputs) {
        refuse(fmt::format("but there is no output {}", outputs.back()));
    }
    if (std::adjacent_find(outputs.begin(), outputs.end()) != outputs.end()) {
        refuse("which names an output twice");
    }
    if (outputs.size() > 1 && !terms_->multicasts) {
        refuse("which has several outputs; give the switch a `fanout` above 1");
    }
    inputs_[lane] = {std::move(sent), std::move(outputs)};
}

void payload_switch::run_slot() {
    gather_offers();
    const slot_outcome outcome = fabric_->run_slot(offers_, ready_);
    ++slot_;
    ready_.clear();

    for (const cell offered : offers_) inputs_[input_lane_of(offered)].outputs.clear();
    for (const cell refused : outcome.refused) {
        inputs_[input_lane_of(refused)].outputs.push_back(refused.output());
    }
    for (const cell offered : offers_) {
        const std::vector<unsigned>& left = inputs_[input_lane_of(offered)].outputs;
        if (std::find(left.begin(), left.end(), offered.output()) == left.end()) book(offered);
    }
    for (const cell dropped : outcome.drops) settle(dropped, true);
    for (const cell departed : outcome.departures) settle(departed, false);
}

// A line carries one cell a slot. A switch that can refuse picks among an input's classes itself.
void payload_switch::gather_offers() {
    offers_.clear();
    for (unsigned input = 0; input < terms_->size.inputs; ++input) {
        for (unsigned urgency = 0; urgency < terms_->classes; ++urgency) {
            const unsigned lane = input * terms_->classes + urgency;
            const input_lane& waiting = inputs_[lane];
            for (const unsigned output : waiting.outputs) {
                const auto flow = flows_.find(flow_of(lane, output));
                const bool starts = flow == flows_.end() || flow->second.is_between_packets();
                const unsigned marks =
                    (starts ? cell::first : 0) | (waiting.held.last ? cell::last : 0);
                offers_.push_back(traffic::with_class({slot_, input, output, marks}, urgency));
            }
            if (!waiting.outputs.empty() && !terms_->refuses) break;
        }
    }
}

void payload_switch::book(cell entered) {
    const unsigned lane = input_lane_of(entered);
    numbers_.put(entered, flows_[flow_of(lane, entered.output())].enter(inputs_[lane].held));
}

void payload_switch::settle(cell left, bool was_dropped) {
    const std::optional<std::uint64_t> number = numbers_.take(left);
    if (!number) {
        throw std::logic_error(
            fmt::format("{}: a cell left for output {} that never entered at input {}", instance_,
                        left.output(), left.input()));
    }
    const auto flow = flows_.find(flow_of(input_lane_of(left), left.output()));
    flow->second.settle(*number, was_dropped);
    flow->second.release(
        whole_packets_, outputs_[left.output() * terms_->classes + traffic::class_of(left)], lost_);
    if (flow->second.is_idle()) flows_.erase(flow);
}

unsigned payload_switch::input_lane_of(cell header) const {
    return header.input() * terms_->classes + traffic::class_of(header);
}

}  // namespace crosspoint::rtl
