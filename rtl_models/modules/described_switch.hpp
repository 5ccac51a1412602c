#pragma once

#include <crosspoint/rtl_models/switch_modules.hpp>

#include <optional>

#include "rtl_models/modules/structure.hpp"

namespace crosspoint::rtl {

/// Any circuit on SystemC, with the whole boundary of `slotted_fabric` as ports. Like the arrivals,
/// `ready_i` is taken at a rising edge, for the cycle that follows.
class described_switch final : public switch_module {
public:
    sc_core::sc_in<readiness> ready_i{"ready_i"};
    sc_core::sc_out<cell_list> refused_o{"refused_o"};

    /// A block on a faster clock fits its cycles into the first half of `slot_period`.
    described_switch(const sc_core::sc_module_name& name, const circuit& description,
                     const sc_core::sc_time& slot_period)
        : switch_module(name), parts_(description, *this, {&ready_i, &refused_o, slot_period}) {}

    /// Empty if a block cannot be inspected.
    [[nodiscard]] std::optional<inventory> inspect() const { return parts_.held(); }
    [[nodiscard]] inventory held() const override { return inspect().value_or(inventory{}); }
    void add_waves(waveform& waves) const override { parts_.add_waves(waves); }

private:
    structure parts_;
};

}  // namespace crosspoint::rtl
