#pragma once

#include <crosspoint/rtl_models/switch_modules.hpp>

#include <memory>
#include <string>

#include "rtl_models/modules/link_signal.hpp"
#include "rtl_models/modules/module_site.hpp"
#include "rtl_models/modules/own_modules.hpp"

namespace crosspoint::rtl {

/// A switch on a clock of its own, which gets `speedup` pulses a slot once the slot's arrivals have
/// come. The cells of all pulses then leave together. The switch sees reset as it was at the slot's
/// rising edge, whenever it changes after that.
class pulsed_switch final : public clocked_module {
public:
    /// Short enough that `speedup` pulses and one more fit into half of `slot_period`.
    static sc_core::sc_time half_pulse(const sc_core::sc_time& slot_period, double speedup);

    /// Puts one at `site`. In waveforms the switch has the scope `scope`, unless that is empty.
    static void build(module_site& site, const switch_module_factory& make, double speedup,
                      const sc_core::sc_time& half_pulse, const core_links& links,
                      const std::string& scope);

    void add_waves(waveform& waves) const override;

private:
    pulsed_switch(const sc_core::sc_module_name& name, std::unique_ptr<switch_module> driven,
                  double speedup, const sc_core::sc_time& half_pulse, const room_list& room,
                  std::string scope);

    void on_edge(bool reset) override;
    void advance();
    void start_slot();
    void end_pulse();

    sc_core::sc_in<cell_list> arrivals_i{"arrivals_i"};
    sc_core::sc_out<cell_list> departures_o{"departures_o"};
    sc_core::sc_out<cell_list> drops_o{"drops_o"};

    std::unique_ptr<switch_module> driven_;
    sc_core::sc_signal<bool> clock_{"clk"};
    sc_core::sc_signal<bool> reset_{"reset"};
    sc_core::sc_signal<readiness> ready_{"ready"};
    wire<cell_list> arrivals_{"arrivals"};
    wire<cell_list> refused_{"refused"};
    wire<cell_list> departures_{"departures"};
    wire<cell_list> drops_{"drops"};

    const room_list& room_;
    std::string scope_;
    sc_core::sc_time half_pulse_;
    core_cycles initial_;
    core_cycles cycles_;
    unsigned pulses_left_ = 0;
    cell_list departed_;
    cell_list dropped_;
};

}  // namespace crosspoint::rtl
