#include <crosspoint/rtl_models/switch_modules.hpp>
#include <crosspoint/rtl_models/waveform.hpp>

#include <cmath>
#include <stdexcept>

#include "rtl_models/fabrics/speedup.hpp"

namespace crosspoint::rtl {
namespace {

template <class Factory>
auto built_by(const Factory& make, const char* name) {
    auto made = make ? make(name) : nullptr;
    if (!made) throw std::invalid_argument(std::string("the factory builds no ") + name);
    return made;
}

}  // namespace

input_queued_switch::input_queued_switch(const sc_core::sc_module_name& name, switch_size size,
                                         unsigned queues, buffer_size buffer,
                                         const scheduler_module_factory& make_scheduler)
    : switch_module(name),
      buffers_("buffers", size, queues, buffer),
      scheduler_(built_by(make_scheduler, "scheduler")),
      crossbar_("crossbar", size),
      ports_("ports", size.outputs) {
    if (scheduler_->reads_queues()) buffers_.show_queues();
    buffers_.bind_clock(clk_i, reset_i);
    buffers_.arrivals_i(arrivals_i);
    buffers_.drops_o(drops_o);
    buffers_.requests_o(requests_);
    buffers_.matching_i(matching_);
    buffers_.heads_o(heads_);

    scheduler_->bind_clock(clk_i, reset_i);
    scheduler_->requests_i(requests_);
    scheduler_->matching_o(matching_);

    crossbar_.bind_clock(clk_i, reset_i);
    crossbar_.setting_i(matching_);
    crossbar_.cells_i(heads_);
    crossbar_.cells_o(crossed_);

    ports_.bind_clock(clk_i, reset_i);
    ports_.cells_i(crossed_);
    ports_.departures_o(departures_o);
}

void input_queued_switch::add_waves(waveform& waves) const {
    buffers_.add_waves(waves);
    scheduler_->add_waves(waves);
    crossbar_.add_waves(waves);
    ports_.add_waves(waves);
}

output_queued_switch::output_queued_switch(const sc_core::sc_module_name& name, unsigned groups,
                                           unsigned channels, buffer_size buffer,
                                           std::uint64_t seed)
    : switch_module(name),
      buffers_("buffers", groups, channels, buffer, seed),
      channels_("channels", groups) {
    buffers_.bind_clock(clk_i, reset_i);
    buffers_.arrivals_i(arrivals_i);
    buffers_.drops_o(drops_o);
    buffers_.heads_o(heads_);

    channels_.bind_clock(clk_i, reset_i);
    channels_.cells_i(heads_);
    channels_.departures_o(departures_o);
}

void output_queued_switch::add_waves(waveform& waves) const {
    buffers_.add_waves(waves);
    channels_.add_waves(waves);
}

// Clocks the core and then the outputs, one pulse at a time, and hands cells from one to the other.
class sped_up_switch::sequencer : public clocked_module {
public:
    // The wires between the sequencer and one of the two switches.
    struct link {
        explicit link(const std::string& name)
            : clock((name + "_clk").c_str()),
              arrivals((name + "_arrivals").c_str()),
              departures((name + "_departures").c_str()),
              drops((name + "_drops").c_str()) {}

        void bind(switch_module& driven, sc_core::sc_in<bool>& reset) {
            driven.bind_clock(clock, reset);
            driven.arrivals_i(arrivals);
            driven.departures_o(departures);
            driven.drops_o(drops);
        }

        sc_core::sc_signal<bool> clock;
        wire<cell_list> arrivals;
        wire<cell_list> departures;
        wire<cell_list> drops;
    };

    sc_core::sc_in<cell_list> arrivals_i{"arrivals_i"};
    sc_core::sc_out<cell_list> departures_o{"departures_o"};
    sc_core::sc_out<cell_list> drops_o{"drops_o"};
    link core{"core"};
    link outputs{"outputs"};

    sequencer(const sc_core::sc_module_name& name, double speedup, const sc_core::sc_time& period)
        : clocked_module(name),
          initial_(speedup),
          counter_(initial_),
          half_pulse_(period / (4 * (std::ceil(speedup) + 2))) {
        SC_HAS_PROCESS(sequencer);
        SC_METHOD(advance);
        sensitive << clk_i.pos();
        dont_initialize();
    }

private:
    // Even steps set a pulse up and collect the last one's cells; odd steps raise its clock.
    void advance() {
        const unsigned pulse = step_ / 2;
        if (step_ == 0) {
            start_slot();
        } else if (step_ % 2 == 1) {
            (pulse < cycles_ ? core : outputs).clock.write(true);
        } else if (pulse <= cycles_) {
            end_core_cycle();
        } else {
            end_slot();
            return;
        }
        ++step_;
        next_trigger(half_pulse_);
    }

    void start_slot() {
        if (reset_i.read()) counter_ = initial_;
        cycles_ = reset_i.read() ? 1 : counter_.next_slot();
        core.arrivals.write(arrivals_i.read());
        crossed_.clear();
        dropped_.clear();
    }

    void end_core_cycle() {
        core.clock.write(false);
        core.arrivals.write({});
        crossed_.append(core.departures.read());
        dropped_.append(core.drops.read());
        outputs.arrivals.write(crossed_);
    }

    void end_slot() {
        outputs.clock.write(false);
        dropped_.append(outputs.drops.read());
        departures_o.write(outputs.departures.read());
        drops_o.write(dropped_);
        step_ = 0;
    }

    cycle_counter initial_;
    cycle_counter counter_;
    sc_core::sc_time half_pulse_;
    unsigned step_ = 0;
    unsigned cycles_ = 0;
    cell_list crossed_;
    cell_list dropped_;
};

sped_up_switch::sped_up_switch(const sc_core::sc_module_name& name,
                               const switch_module_factory& make_core, double speedup,
                               const switch_module_factory& make_outputs,
                               const sc_core::sc_time& slot_period)
    : switch_module(name),
      core_(built_by(make_core, "core")),
      outputs_(built_by(make_outputs, "outputs")) {
    if (!(speedup >= 1)) throw std::invalid_argument("speedup must be at least 1");
    if (!(static_cast<double>(slot_period.value()) >= 4 * (std::ceil(speedup) + 2))) {
        throw std::invalid_argument("the slot period is too short for this speedup");
    }
    sequencer_ = std::make_unique<sequencer>("sequencer", speedup, slot_period);
    sequencer_->bind_clock(clk_i, reset_i);
    sequencer_->arrivals_i(arrivals_i);
    sequencer_->departures_o(departures_o);
    sequencer_->drops_o(drops_o);
    sequencer_->core.bind(*core_, reset_i);
    sequencer_->outputs.bind(*outputs_, reset_i);
}

sped_up_switch::~sped_up_switch() = default;

inventory sped_up_switch::held() const {
    return core_->held() + outputs_->held();
}

void sped_up_switch::add_waves(waveform& waves) const {
    waves.add("core.clk", sequencer_->core.clock.read());
    waves.within("core", [&] { core_->add_waves(waves); });
    outputs_->add_waves(waves);
}

}  // namespace crosspoint::rtl
