#pragma once

#include <vector>

#include "check/prove/netlist.hpp"
#include "designs/devices/pin_finder.hpp"

namespace crosspoint::check::prove {

/// What a proof knows of a design of any kind. The referents must outlive it.
struct proof_subject {
    const designs::rtl_module& rtl;
    const std::vector<designs::port>& ports;
    const designs::module_wires& wires;
    const netlist& gates;
};

/// The counterpart of designs::clocked_model, with nets for values. Driving it as the bench drives
/// the Verilated design copies the design's logic into a circuit, once for each cycle of a step.
///
/// Use: drive the idle levels, `power_up`, one step's cycles, `end_step`.
class symbolic_model {
public:
    /// Throws `unprovable` unless the file's clock drives every flip-flop, on one edge.
    symbolic_model(const proof_subject& design, circuit& logic);

    /// These mind the wire's polarity.
    void drive(const designs::wire& to, net active);
    void drive(const designs::wire& to, const word& active);
    [[nodiscard]] word read(const designs::wire& from);
    /// The rising edge. Where `happens` is low, the cycle is left out.
    void clock(net happens = net{true});

    /// Makes the state that the first reset leaves the state of the first step. Returns whether a
    /// later reset can leave another, so that a proof must try it.
    bool power_up();
    /// Closes the loop. In a step with `reset`, the design is reset in place of all else.
    void end_step(net reset);

private:
    [[nodiscard]] net netlist_bit(designs::pin at) const;
    [[nodiscard]] net value_of(net in_netlist);
    void require_one_clock() const;
    void hold_reset();

    const proof_subject& design_;
    circuit& logic_;
    word values_;  ///< Of each node of the netlist.
    bool is_settled_ = false;
    word state_, registers_, after_reset_;
};

}  // namespace crosspoint::check::prove
