#include <crosspoint/rtl_models/datapath_modules.hpp>
#include <crosspoint/rtl_models/waveform.hpp>

#include <fmt/core.h>

#include <algorithm>

#include "rtl_models/arguments.hpp"
#include "rtl_models/fabrics/blocks.hpp"
#include "rtl_models/modules/leaving.hpp"

namespace crosspoint::rtl {
namespace {

level_visitor adding_to(waveform& waves) {
    return
        [&waves](const std::string& name, const std::uint32_t& level) { waves.add(name, level); };
}

}  // namespace

struct input_buffers::state {
    input_queues empty;
    input_queues queues = empty;
    cell_list cells{};
};

input_buffers::input_buffers(const sc_core::sc_module_name& name, switch_size size, unsigned queues,
                             buffer_size buffer)
    : clocked_module(name), state_(new state{input_queues(size, queues, buffer)}) {
    share_clock();
    SC_HAS_PROCESS(input_buffers);
    SC_METHOD(show_heads);
    sensitive << matching_i;
    dont_initialize();
}

input_buffers::~input_buffers() = default;

void input_buffers::show_queues() {
    state_->empty.show_queues();
    state_->queues.show_queues();
}

void input_buffers::end_of_elaboration() {
    require_wire(matching_i);
}

void input_buffers::on_edge(bool reset) {
    cell_list& cells = state_->cells;
    cells.clear();
    if (reset) {
        state_->queues = state_->empty;
    } else {
        state_->queues.release(matching_i.read(), cells);
        cells.clear();
        state_->queues.admit(arrivals_i.read(), cells);
    }
    drops_o.write(cells);
    requests_o.write(state_->queues.requests());
}

void input_buffers::show_heads() {
    state_->cells.clear();
    state_->queues.read(matching_i.read(), state_->cells);
    heads_o.write(state_->cells);
}

inventory input_buffers::held() const {
    return without(state_->queues.storage().held(), heads_o.read());
}

void input_buffers::add_waves(waveform& waves) const {
    visit_depths(state_->queues, adding_to(waves));
}

crossbar::crossbar(const sc_core::sc_module_name& name, switch_size size)
    : clocked_module(name), size_(checked_size(size)) {
    share_clock();
    SC_HAS_PROCESS(crossbar);
    SC_METHOD(route);
    sensitive << setting_i << cells_i;
    dont_initialize();
}

void crossbar::end_of_elaboration() {
    require_wire(cells_i);
}

void crossbar::on_edge(bool reset) {
    carried_ = reset ? 0 : carried_ + routed_.size();
}

void crossbar::route() {
    routed_.clear();
    crossbar_stage{}.route(cells_i.read(), setting_i.read(), routed_);
    cells_o.write(routed_);
}

void crossbar::add_waves(waveform& waves) const {
    waves.add("crossbar", setting_i, size_);
}

output_ports::output_ports(const sc_core::sc_module_name& name, unsigned outputs)
    : clocked_module(name), sent_(checked_count(outputs)) {
    share_clock();
    SC_HAS_PROCESS(output_ports);
    SC_METHOD(transmit);
    sensitive << cells_i;
    dont_initialize();
}

void output_ports::on_edge(bool reset) {
    if (reset) {
        std::fill(sent_.begin(), sent_.end(), 0);
        return;
    }
    for (const cell sent : cells_i.read()) ++sent_[sent.output()];
}

void output_ports::transmit() {
    departures_o.write(cells_i.read());
}

void output_ports::add_waves(waveform& waves) const {
    for (unsigned output = 0; output < sent_.size(); ++output) {
        waves.add(fmt::format("sent.output_{}", output), sent_[output]);
    }
}

struct output_buffers::state {
    const output_groups empty;
    output_groups groups = empty;
    cell_list cells{};
};

output_buffers::output_buffers(const sc_core::sc_module_name& name, unsigned groups,
                               unsigned channels, buffer_size buffer, std::uint64_t seed)
    : clocked_module(name),
      state_(new state{output_groups(checked_count(groups, "groups"),
                                     checked_count(channels, "channels"), buffer, seed)}) {
    share_clock();
}

output_buffers::~output_buffers() = default;

void output_buffers::on_edge(bool reset) {
    cell_list& cells = state_->cells;
    cells.clear();
    if (reset) {
        state_->groups = state_->empty;
    } else {
        state_->groups.release(cells);
        cells.clear();
        state_->groups.admit(arrivals_i.read(), cells);
    }
    drops_o.write(cells);
    cells.clear();
    state_->groups.read(cells);
    heads_o.write(cells);
}

inventory output_buffers::held() const {
    return without(state_->groups.storage().held(), heads_o.read());
}

void output_buffers::add_waves(waveform& waves) const {
    visit_depths(state_->groups, adding_to(waves));
}

}  // namespace crosspoint::rtl
