#include <crosspoint/rtl_models/stream_switch.hpp>

#include <stdexcept>
#include <utility>

#include "rtl_models/pins/payload_switch.hpp"

namespace crosspoint::rtl {

struct stream_pins::state {
    stream_options options;
    unsigned classes;
    unsigned channels;
    payload_switch core;
    std::uint64_t dropped = 0;
};

stream_pins::stream_pins(const sc_core::sc_module_name& name, const switch_recipe& recipe,
                         stream_options options)
    : clocked_module(name),
      in_valid_i("in_valid_i", recipe.inputs() * recipe.classes()),
      in_ready_o("in_ready_o", in_valid_i.size()),
      in_last_i("in_last_i", in_valid_i.size()),
      in_destination_i("in_destination_i", in_valid_i.size()),
      out_valid_o("out_valid_o", recipe.outputs() * recipe.classes() * recipe.channels()),
      out_ready_i("out_ready_i", out_valid_o.size()),
      out_last_o("out_last_o", out_valid_o.size()),
      out_destination_o("out_destination_o", out_valid_o.size()),
      out_source_o("out_source_o", out_valid_o.size()) {
    const bool whole_packets = options.whole_packets;
    if (whole_packets && recipe.channels() > 1) {
        throw std::invalid_argument(std::string(this->name()) +
                                    ": `whole_packets` needs outputs of one channel");
    }
    state_ = std::make_unique<state>(state{std::move(options), recipe.classes(), recipe.channels(),
                                           payload_switch(recipe, this->name(), whole_packets)});
    react_to_clock();
}

stream_pins::~stream_pins() = default;

unsigned stream_pins::input_lane(unsigned input, unsigned of_class) const {
    return input * state_->classes + of_class;
}

unsigned stream_pins::output_lane(unsigned output, unsigned of_class, unsigned channel) const {
    return (output * state_->classes + of_class) * state_->channels + channel;
}

std::uint64_t stream_pins::dropped() const {
    return state_->dropped;
}

void stream_pins::on_edge(bool reset_level) {
    payload_switch& core = state_->core;
    if (reset_level != state_->options.reset_active_low) {
        core.reset();
        state_->dropped = 0;
        for (auto& ready : in_ready_o) ready.write(false);
        for (auto& valid : out_valid_o) valid.write(false);
        return;
    }
    take_beats();
    stall_full_outputs();
    core.run_slot();
    show_beats();
    for (unsigned lane = 0; lane < in_ready_o.size(); ++lane) {
        in_ready_o[lane].write(core.has_room(lane));
    }
    state_->dropped += core.lost().size();
    core.lost().clear();
}

void stream_pins::take_beats() {
    const auto& route = state_->options.route;
    for (unsigned lane = 0; lane < in_valid_i.size(); ++lane) {
        if (!in_valid_i[lane].read() || !in_ready_o[lane].read()) continue;
        const std::uint32_t destination = in_destination_i[lane].read();
        state_->core.put(
            lane, {sample_data(lane), lane / state_->classes, destination, in_last_i[lane].read()},
            route ? route(destination) : std::vector<unsigned>{destination});
    }
}

// The switch may send while the pins keep pace with it, or a register would otherwise stay empty.
void stream_pins::stall_full_outputs() {
    const unsigned channels = state_->channels;
    for (unsigned group = 0; group < out_valid_o.size() / channels; ++group) {
        std::size_t free = 0;
        for (unsigned lane = group * channels; lane < (group + 1) * channels; ++lane) {
            if (!out_valid_o[lane].read() || out_ready_i[lane].read()) ++free;
        }
        if (free < channels && state_->core.arrived(group).size() >= free)
            state_->core.stall(group);
    }
}

void stream_pins::show_beats() {
    for (unsigned lane = 0; lane < out_valid_o.size(); ++lane) {
        if (out_valid_o[lane].read() && !out_ready_i[lane].read()) continue;
        std::deque<beat>& waiting = state_->core.arrived(lane / state_->channels);
        out_valid_o[lane].write(!waiting.empty());
        if (waiting.empty()) continue;
        const beat& next = waiting.front();
        show_data(lane, next.payload.get());
        out_last_o[lane].write(next.last);
        out_destination_o[lane].write(next.destination);
        out_source_o[lane].write(next.source);
        waiting.pop_front();
    }
}

}  // namespace crosspoint::rtl
