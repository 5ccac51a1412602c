#include "rtl_models/modules/pulsed_switch.hpp"

#include <crosspoint/rtl_models/waveform.hpp>

#include <cmath>
#include <utility>

#include "rtl_models/modules/described_switch.hpp"

namespace crosspoint::rtl {

sc_core::sc_time pulsed_switch::half_pulse(const sc_core::sc_time& slot_period, double speedup) {
    return slot_period / (4 * (std::ceil(speedup) + 2));
}

void pulsed_switch::build(module_site& site, const switch_module_factory& make, double speedup,
                          const sc_core::sc_time& half_pulse, const core_links& links,
                          const std::string& scope) {
    std::unique_ptr<switch_module> driven = make(site.name());
    const switch_module& inside = *driven;
    std::unique_ptr<pulsed_switch> made(
        new pulsed_switch((site.name() + std::string("_sequencer")).c_str(), std::move(driven),
                          speedup, half_pulse, site.value(links.room), scope));
    made->arrivals_i(site.signal(links.arrivals));
    made->departures_o(site.signal(links.crossed));
    made->drops_o(site.signal(links.drops));
    site.adopt(std::move(made), [&inside] { return inside.held(); });
}

pulsed_switch::pulsed_switch(const sc_core::sc_module_name& name,
                             std::unique_ptr<switch_module> driven, double speedup,
                             const sc_core::sc_time& half_pulse, const room_list& room,
                             std::string scope)
    : clocked_module(name),
      driven_(std::move(driven)),
      room_(room),
      scope_(std::move(scope)),
      half_pulse_(half_pulse),
      initial_(speedup),
      cycles_(speedup) {
    driven_->bind_clock(clock_, reset_);
    driven_->arrivals_i(arrivals_);
    driven_->departures_o(departures_);
    driven_->drops_o(drops_);
    if (auto* const stalling = dynamic_cast<described_switch*>(driven_.get())) {
        stalling->ready_i(ready_);
        stalling->refused_o(refused_);
    }
    share_clock();
    SC_HAS_PROCESS(pulsed_switch);
    SC_METHOD(advance);
    sensitive << arrivals_i;
    dont_initialize();
}

void pulsed_switch::on_edge(bool reset) {
    reset_.write(reset);
}

void pulsed_switch::advance() {
    if (pulses_left_ == 0) {
        start_slot();
    } else if (clock_.read()) {
        end_pulse();
    } else {
        clock_.write(true);
    }
    if (pulses_left_ > 0) return next_trigger(half_pulse_);
    departures_o.write(departed_);
    drops_o.write(dropped_);
}

void pulsed_switch::start_slot() {
    if (reset_.read()) cycles_ = initial_;
    pulses_left_ = reset_.read() ? 1 : cycles_.start_slot(room_);
    arrivals_.write(arrivals_i.read());
    ready_.write(cycles_.ready());
    departed_.clear();
    dropped_.clear();
}

void pulsed_switch::end_pulse() {
    --pulses_left_;
    clock_.write(false);
    cycles_.end_cycle(departures_.read());
    arrivals_.write({});
    ready_.write(cycles_.ready());
    departed_.append(departures_.read());
    dropped_.append(drops_.read());
}

void pulsed_switch::add_waves(waveform& waves) const {
    if (scope_.empty()) return driven_->add_waves(waves);
    waves.within(scope_, [&] {
        waves.add("clk", clock_.read());
        driven_->add_waves(waves);
    });
}

}  // namespace crosspoint::rtl
