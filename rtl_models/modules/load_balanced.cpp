#include <crosspoint/rtl_models/load_balanced_modules.hpp>
#include <crosspoint/rtl_models/waveform.hpp>

#include <fmt/core.h>

#include <optional>

#include "rtl_models/arguments.hpp"
#include "rtl_models/load_balanced/fabric.hpp"
#include "rtl_models/modules/structure.hpp"

namespace crosspoint::rtl {

// Like the other wide values, these are traced through a `waveform`, and say so in the same words.
void sc_trace(sc_core::sc_trace_file* file, const linked_list& /*value*/, const std::string& name) {
    sc_trace(file, matching{}, name);
}

void sc_trace(sc_core::sc_trace_file* file, const reassembly_events& /*value*/,
              const std::string& name) {
    sc_trace(file, matching{}, name);
}

struct linking_inputs::state {
    unsigned ports;
    flow_links links{ports};
    linked_list cells{};
};

linking_inputs::linking_inputs(const sc_core::sc_module_name& name, unsigned ports)
    : clocked_module(name), state_(new state{checked_count(ports)}) {
    react_to_clock();
}

linking_inputs::~linking_inputs() = default;

void linking_inputs::on_edge(bool reset) {
    if (reset) {
        *state_ = {state_->ports};
    } else {
        state_->links.admit(arrivals_i.read(), state_->cells);
    }
    cells_o.write(state_->cells);
}

struct pattern_generator::state {
    connection_pattern pattern;
    pattern_counter counter{pattern};
    matching setting{};
};

pattern_generator::pattern_generator(const sc_core::sc_module_name& name,
                                     const connection_pattern& pattern)
    : clocked_module(name), state_(new state{pattern}) {
    react_to_clock();
}

pattern_generator::~pattern_generator() = default;

void pattern_generator::on_edge(bool reset) {
    if (reset) {
        *state_ = {state_->pattern};
    } else {
        state_->counter.choose(state_->setting);
        state_->counter.commit();
    }
    setting_o.write(state_->setting);
}

patterned_crossbar::patterned_crossbar(const sc_core::sc_module_name& name) : sc_module(name) {
    SC_HAS_PROCESS(patterned_crossbar);
    SC_METHOD(route);
    sensitive << setting_i << cells_i;
    dont_initialize();
}

void patterned_crossbar::route() {
    routed_.clear();
    for (const linked_cell& each : cells_i.read()) {
        if (each.port < setting_i.read().size()) routed_.push_back(each);
    }
    cross(setting_i.read(), routed_);
    cells_o.write(routed_);
}

struct central_buffers::state {
    central_queues queues;
    linked_list reads{};
    cell_list drops{};
};

central_buffers::central_buffers(const sc_core::sc_module_name& name, unsigned ports,
                                 buffer_size buffer)
    : clocked_module(name), state_(new state{central_queues(checked_count(ports), buffer)}) {
    react_to_clock();
    SC_HAS_PROCESS(central_buffers);
    SC_METHOD(show_reads);
    sensitive << setting_i;
    dont_initialize();
    SC_METHOD(show_drops);
    sensitive << setting_i << writes_i;
    dont_initialize();
}

central_buffers::~central_buffers() = default;

void central_buffers::end_of_elaboration() {
    require_wire(setting_i);
    require_wire(writes_i);
}

void central_buffers::on_edge(bool reset) {
    if (reset) {
        state_->queues.clear();
        return;
    }
    state_->reads.clear();
    state_->drops.clear();
    state_->queues.release(setting_i.read(), state_->reads);
    state_->queues.admit(writes_i.read(), state_->drops);
}

void central_buffers::show_reads() {
    state_->reads.clear();
    state_->queues.read(setting_i.read(), state_->reads);
    reads_o.write(state_->reads);
}

void central_buffers::show_drops() {
    state_->drops.clear();
    state_->queues.overflow(setting_i.read(), writes_i.read(), state_->drops);
    drops_o.write(state_->drops);
}

inventory central_buffers::held() const {
    linked_list reads;
    cell_list drops;
    state_->queues.read(setting_i.read(), reads);
    state_->queues.overflow(setting_i.read(), writes_i.read(), drops);
    inventory total = state_->queues.held();
    const auto remove = [&](cell gone) {
        total = {total.cells - 1, total.arrival_slots - gone.arrival_slot()};
    };
    for (const linked_cell& write : writes_i.read())
        total = total + inventory{1, write.header.arrival_slot()};
    for (const linked_cell& read : reads) remove(read.header);
    for (const cell dropped : drops) remove(dropped);
    return total;
}

void central_buffers::add_waves(waveform& waves) const {
    const central_counters& counters = state_->queues.counters();
    const std::size_t ports = counters.ports();
    for (std::size_t queue = 0; queue < ports * ports; ++queue) {
        waves.add(fmt::format("depth.stage_{}.output_{}", queue / ports, queue % ports),
                  counters.lengths()[counters.numbering()(queue / ports, queue % ports)]);
    }
}

struct reassembly_units::state {
    reassembly units;
    reassembly_events events{};
    cell_list arrived{};
};

reassembly_units::reassembly_units(const sc_core::sc_module_name& name, unsigned ports)
    : clocked_module(name), state_(new state{reassembly(checked_count(ports))}) {
    react_to_clock();
    SC_HAS_PROCESS(reassembly_units);
    SC_METHOD(show_arrived);
    sensitive << cells_i;
    dont_initialize();
}

reassembly_units::~reassembly_units() = default;

void reassembly_units::on_edge(bool reset) {
    if (reset) {
        state_->units.clear();
        state_->events = {};
    } else {
        state_->units.commit(setting_i.read(), cells_i.read(), state_->events);
    }
    packets_o.write(state_->events);
}

void reassembly_units::show_arrived() {
    state_->arrived.clear();
    append_headers(cells_i.read(), state_->arrived);
    arrived_o.write(state_->arrived);
}

std::uint64_t reassembly_units::held() const {
    return state_->units.held();
}

void reassembly_units::add_waves(waveform& waves) const {
    for (unsigned output = 0; output < state_->units.ports(); ++output) {
        waves.add(fmt::format("reorder_depth.output_{}", output),
                  state_->units.reorder_depth(output));
    }
}

struct load_balanced_switch::state {
    const output_units* units = nullptr;
    wire<reassembly_events> packets{"packets"};
    std::optional<structure> parts;
    bool has_waited = false;
};

load_balanced_switch::load_balanced_switch(const sc_core::sc_module_name& name,
                                           const load_balanced_parameters& given)
    : switch_module(name), state_(std::make_unique<state>()) {
    const auto watch = [this](const output_units& units) { state_->units = &units; };
    state_->parts.emplace(load_balanced_circuit(given, watch), *this);
    packets_o(state_->packets);
    SC_HAS_PROCESS(load_balanced_switch);
    SC_METHOD(show_packets);
    sensitive << clk_i.pos();
    dont_initialize();
}

// The units finish the packets at the edge, in a process that may run after this one.
void load_balanced_switch::show_packets() {
    state_->has_waited = !state_->has_waited;
    if (state_->has_waited) return next_trigger(sc_core::SC_ZERO_TIME);
    state_->packets.write(state_->units->packets());
}

load_balanced_switch::~load_balanced_switch() = default;

inventory load_balanced_switch::held() const {
    return state_->parts->held().value_or(inventory{});
}

std::uint64_t load_balanced_switch::held_in_reassembly() const {
    return state_->units->waiting();
}

void load_balanced_switch::add_waves(waveform& waves) const {
    state_->parts->add_waves(waves);
}

}  // namespace crosspoint::rtl
