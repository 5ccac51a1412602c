#pragma once

#include <crosspoint/rtl_models/switch_modules.hpp>

#include <memory>
#include <optional>

#include "rtl_models/circuit/circuit.hpp"
#include "rtl_models/modules/link_signal.hpp"

namespace crosspoint::rtl {

/// What a switch may have beyond the ports of a `switch_module`.
struct structure_extras {
    sc_core::sc_in<readiness>* ready_i = nullptr;  ///< Without it, every sink is ready.
    sc_core::sc_out<cell_list>* refused_o = nullptr;
    sc_core::sc_time slot_period{};
};

/// A circuit on SystemC: a module for each block and a signal for each link, as children of the
/// switch whose constructor builds this.
///
/// Timing: the switch's inputs are taken at the rising edge, where the steps that need nothing else
///         run. Every other step runs once the links that it reads have been written.
class structure {
public:
    structure(const circuit& description, switch_module& host, const structure_extras& extras = {});
    ~structure();

    /// The cells that remain once this cycle's departures have gone, if every block can tell.
    [[nodiscard]] std::optional<inventory> held() const;
    void add_waves(waveform& waves) const;

private:
    class input_registers;
    class site;
    struct state;
    std::unique_ptr<state> state_;
};

}  // namespace crosspoint::rtl
