#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <memory>
#include <string>
#include <systemc>

/// What all slotted modules have in common.
///
/// Timing: one clock cycle is one slot. Cells on `arrivals_i` at a rising edge are written then.
///         They may be matched and leave in the cycle that follows, with a delay of 0, and the next
///         rising edge removes them. Sample outputs, and drive inputs, on the falling edge.
/// Reset:  synchronous and active high; back to the state that the module was built in.
/// Wires:  connect modules with `wire`, which fires on every write. Each stage then waits for the
///         one before it alone, and runs once a cycle.
namespace crosspoint::rtl {

/// The channel between two slotted modules. It fires on every write, even of the same value.
template <class Value>
using wire = sc_core::sc_buffer<Value>;

class waveform;

/// The base of every slotted module, with its clock and its reset.
class clocked_module : public sc_core::sc_module {
public:
    sc_core::sc_in<bool> clk_i{"clk_i"};
    sc_core::sc_in<bool> reset_i{"reset_i"};

    /// Binds both ports, to channels or to the ports of a parent.
    template <class Clock, class Reset>
    void bind_clock(Clock& clock, Reset& reset) {
        clk_i(clock);
        reset_i(reset);
    }

    /// Adds this module's signals to `waves`. Call it once all ports are bound.
    virtual void add_waves(waveform& /*waves*/) const {}

protected:
    explicit clocked_module(const sc_core::sc_module_name& name) : sc_module(name) {}

    /// Has `on_edge` called at each rising edge. A module that only holds others has no need.
    void react_to_clock();
    /// The same, from a process that is shared with the other modules on this clock. It is quicker,
    /// and suits an `on_edge` that only reads and writes signals.
    void share_clock();
    virtual void on_edge(bool /*reset*/) {}

    /// Throws std::invalid_argument unless `port` is bound to a `wire`.
    template <class Value>
    static void require_wire(const sc_core::sc_in<Value>& port) {
        if (dynamic_cast<const wire<Value>*>(port.get_interface()) == nullptr) refuse_binding(port);
    }

private:
    void edge() { on_edge(reset_i.read()); }
    [[noreturn]] static void refuse_binding(const sc_core::sc_object& port);

    friend class clock_tap;
    std::unique_ptr<sc_core::sc_module> tap_;
};

// SystemC needs these to compile a port. The values have no fixed size, so they only warn that a
// `waveform` is the way to trace them.
void sc_trace(sc_core::sc_trace_file* file, const bit_matrix& value, const std::string& name);
void sc_trace(sc_core::sc_trace_file* file, const request_matrix& value, const std::string& name);
void sc_trace(sc_core::sc_trace_file* file, const matching& value, const std::string& name);

}  // namespace crosspoint::rtl

namespace crosspoint::traffic {

void sc_trace(sc_core::sc_trace_file* file, const cell_list& value, const std::string& name);

}  // namespace crosspoint::traffic
