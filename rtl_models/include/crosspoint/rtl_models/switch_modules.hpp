#pragma once

#include <crosspoint/rtl_models/datapath_modules.hpp>
#include <crosspoint/rtl_models/scheduler_modules.hpp>

#include <functional>
#include <memory>

/// Whole switches, with a module for each of their blocks. See clocked_module.hpp for timing and
/// reset. Constructors throw std::invalid_argument for what their parts refuse, and for a factory
/// that is empty or returns null.
namespace crosspoint::rtl {

class structure;

/// The ports of any slotted switch. Each arrival later shows on just one of the two outputs.
class switch_module : public clocked_module {
public:
    sc_core::sc_in<cell_list> arrivals_i{"arrivals_i"};
    sc_core::sc_out<cell_list> departures_o{"departures_o"};
    sc_core::sc_out<cell_list> drops_o{"drops_o"};

    /// The cells that remain once this cycle's departures have gone.
    [[nodiscard]] virtual inventory held() const = 0;

protected:
    using clocked_module::clocked_module;
};

/// Builds a switch, with the name given, inside the module under construction.
using switch_module_factory = std::function<std::unique_ptr<switch_module>(const char*)>;

/// Input buffers, a scheduler, a crossbar and output ports. `queues` is as for `input_buffers`.
class input_queued_switch : public switch_module {
public:
    input_queued_switch(const sc_core::sc_module_name& name, switch_size size, unsigned queues,
                        buffer_size buffer, const scheduler_module_factory& make_scheduler);
    ~input_queued_switch() override;

    [[nodiscard]] inventory held() const override;
    void add_waves(waveform& waves) const override;

private:
    std::unique_ptr<structure> parts_;
};

/// Output buffers and their channels, which every arrival reaches at once.
class output_queued_switch : public switch_module {
public:
    output_queued_switch(const sc_core::sc_module_name& name, unsigned groups, unsigned channels,
                         buffer_size buffer, std::uint64_t seed);
    ~output_queued_switch() override;

    [[nodiscard]] inventory held() const override;
    void add_waves(waveform& waves) const override;

private:
    std::unique_ptr<structure> parts_;
};

/// A core switch on a faster clock, in front of output buffers. Its `speedup` cycles for each slot
/// (1.5 gives 1, 2, 1, 2), and then the outputs' one, all fall in the first half of `slot_period`.
/// `speedup` is at least 1, and the period at least 4 (⌈speedup⌉ + 2) units of the kernel's time.
class sped_up_switch : public switch_module {
public:
    sped_up_switch(const sc_core::sc_module_name& name, const switch_module_factory& make_core,
                   double speedup, const switch_module_factory& make_outputs,
                   const sc_core::sc_time& slot_period);
    ~sped_up_switch() override;

    [[nodiscard]] inventory held() const override;
    void add_waves(waveform& waves) const override;

private:
    std::unique_ptr<structure> parts_;
};

}  // namespace crosspoint::rtl
