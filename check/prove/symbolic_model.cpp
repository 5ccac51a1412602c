#include "check/prove/symbolic_model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "check/prove/unprovable.hpp"

namespace crosspoint::check::prove {
namespace {

/// Verilator counts the elements of an unpacked array from the lowest index, and Yosys from the
/// right one.
std::size_t element_from_the_right(const designs::port& array, std::size_t from_the_lowest) {
    std::size_t place = 0;
    std::size_t inner = array.elements;
    for (const designs::shape* type = &array.type; inner > 1; type = &type->parts.front()) {
        inner /= type->size();
        const std::size_t index = from_the_lowest / inner % type->size();
        place += inner * (type->left < type->right ? type->size() - 1 - index : index);
    }
    return place;
}

}  // namespace

symbolic_model::symbolic_model(const proof_subject& design, circuit& logic)
    : design_(design), logic_(logic), values_(design.gates.logic.nodes().size()) {
    require_one_clock();
    drive(design.wires.tied_high, net{true});
    drive(design.wires.clock, net{false});
    drive(design.wires.reset, net{false});
}

net symbolic_model::netlist_bit(designs::pin at) const {
    const designs::port& port = design_.ports[at.port];
    const auto found = design_.gates.ports.find(port.verilog_name);
    if (found == design_.gates.ports.end() || found->second.size() != port.width()) {
        throw unprovable(
            fmt::format("Yosys and Verilator read the port {} differently", port.name));
    }
    const std::size_t bit = port.significance_at(at.offset());
    return found
        ->second[element_from_the_right(port, bit / port.element_width) * port.element_width +
                 bit % port.element_width];
}

void symbolic_model::require_one_clock() const {
    word clocks;
    for (const designs::pin at : design_.wires.clock.pins) {
        clocks.push_back(netlist_bit(at) ^ net{design_.wires.clock.active_low});
    }
    for (const netlist::flip_flop& each : design_.gates.flip_flops) {
        if (std::find(clocks.begin(), clocks.end(), each.clock) != clocks.end()) continue;
        throw unprovable(
            "a flip-flop has a gated clock, another clock or the other edge, and proofs know only "
            "the one edge of `clock`");
    }
}

void symbolic_model::drive(const designs::wire& to, net active) {
    drive(to, word(to.pins.size(), active));
}

void symbolic_model::drive(const designs::wire& to, const word& active) {
    for (std::size_t i = 0; i < to.pins.size(); ++i) {
        net& held = values_[netlist_bit(to.pins[i]).node()];
        const net level = active[i] ^ net { to.active_low };
        is_settled_ = is_settled_ && held == level;
        held = level;
    }
}

net symbolic_model::value_of(net in_netlist) {
    const auto known = [&](std::uint32_t code) {
        return (code & 1) != 0 ? ~values_[code / 2] : values_[code / 2];
    };
    if (is_settled_) return known(in_netlist.code);
    for (std::size_t i = 0; i < state_.size(); ++i) {
        values_[design_.gates.flip_flops[i].state.node()] = state_[i];
    }
    const std::vector<circuit::node>& nodes = design_.gates.logic.nodes();
    for (std::size_t i = 1; i < nodes.size(); ++i) {
        if (nodes[i].is == circuit::kind::undefined) values_[i] = logic_.undefined();
        if (nodes[i].is == circuit::kind::gate) {
            values_[i] = known(nodes[i].left) & known(nodes[i].right);
        }
    }
    is_settled_ = true;
    return known(in_netlist.code);
}

word symbolic_model::read(const designs::wire& from) {
    word active;
    for (const designs::pin at : from.pins) {
        active.push_back(value_of(netlist_bit(at)) ^ net{from.active_low});
    }
    return active;
}

void symbolic_model::clock(net happens) {
    word next;
    for (const netlist::flip_flop& each : design_.gates.flip_flops) {
        next.push_back(value_of(each.next));
    }
    state_ = mux(happens, next, state_);
    is_settled_ = false;
}

void symbolic_model::hold_reset() {
    is_settled_ = false;
    drive(design_.wires.reset, net{true});
    word before;
    for (unsigned cycle = 0; cycle < design_.rtl.reset_cycles && state_ != before; ++cycle) {
        before = state_;
        clock();
    }
    drive(design_.wires.reset, net{false});
}

bool symbolic_model::power_up() {
    const designs::power_up_state usual = design_.rtl.power_up;
    for (const netlist::flip_flop& each : design_.gates.flip_flops) {
        state_.push_back(!each.initial && usual == designs::power_up_state::random
                             ? logic_.undefined()
                             : net{each.initial.value_or(usual == designs::power_up_state::ones)});
    }
    hold_reset();
    const word first = state_;
    const net has_begun = memory{logic_}.before(net{true});
    word present;
    for (const net each : first) {
        registers_.push_back(logic_.reg(each == net{true}));
        present.push_back(each.is_constant() ? registers_.back()
                                             : mux(has_begun, registers_.back(), each));
    }
    state_ = present;
    hold_reset();
    after_reset_ = state_;
    state_ = present;
    is_settled_ = false;
    return !design_.wires.reset.pins.empty() && after_reset_ != first;
}

void symbolic_model::end_step(net reset) {
    const word next = mux(reset, after_reset_, state_);
    for (std::size_t i = 0; i < next.size(); ++i) logic_.drive(registers_[i], next[i]);
}

}  // namespace crosspoint::check::prove
