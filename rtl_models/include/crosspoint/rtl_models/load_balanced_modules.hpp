#pragma once

#include <crosspoint/rtl_models/load_balanced.hpp>
#include <crosspoint/rtl_models/switch_modules.hpp>

#include <memory>
#include <string>

/// The modules of a load-balanced switch. See clocked_module.hpp for timing, reset and wires.
///
/// Assumes: an input sends at most one cell a slot, a packet's cells come in consecutive slots, and
///          a cell's `arrival_slot` counts the slots since reset.
/// Throws:  std::invalid_argument from a constructor, for ports beyond 1 to traffic::max_ports, a
///          buffer of 0, or patterns that do not fit `load_balanced_parameters`.
namespace crosspoint::rtl {

void sc_trace(sc_core::sc_trace_file* file, const linked_list& value, const std::string& name);
void sc_trace(sc_core::sc_trace_file* file, const reassembly_events& value,
              const std::string& name);

/// Registers each arrival, linked to the one before it from the same input to the same output.
class linking_inputs : public clocked_module {
public:
    sc_core::sc_in<cell_list> arrivals_i{"arrivals_i"};
    sc_core::sc_out<linked_list> cells_o{"cells_o"};

    linking_inputs(const sc_core::sc_module_name& name, unsigned ports);
    ~linking_inputs() override;

private:
    void on_edge(bool reset) override;

    struct state;
    std::unique_ptr<state> state_;
};

/// Steps through a pattern, from its slot 0 in the first cycle after reset.
class pattern_generator : public clocked_module {
public:
    /// One connection for each port, in order; none during reset.
    sc_core::sc_out<matching> setting_o{"setting_o"};

    pattern_generator(const sc_core::sc_module_name& name, const connection_pattern& pattern);
    ~pattern_generator() override;

private:
    void on_edge(bool reset) override;

    struct state;
    std::unique_ptr<state> state_;
};

/// Carries each cell, within the cycle, to the port that its own is connected to. Either input may
/// settle first. A cell at a port that the setting leaves out goes nowhere.
class patterned_crossbar : public sc_core::sc_module {
public:
    sc_core::sc_in<matching> setting_i{"setting_i"};
    sc_core::sc_in<linked_list> cells_i{"cells_i"};
    sc_core::sc_out<linked_list> cells_o{"cells_o"};

    explicit patterned_crossbar(const sc_core::sc_module_name& name);

private:
    void route();

    linked_list routed_;
};

/// A VOQ of `buffer` cells for each central stage and output. Within a cycle it shows the reads and
/// the drops; the next edge removes the cells read, and then stores those written.
class central_buffers : public clocked_module {
public:
    sc_core::sc_in<matching> setting_i{"setting_i"};  ///< Of the second crossbar.
    sc_core::sc_in<linked_list> writes_i{"writes_i"};
    sc_core::sc_out<linked_list> reads_o{"reads_o"};
    sc_core::sc_out<cell_list> drops_o{"drops_o"};

    central_buffers(const sc_core::sc_module_name& name, unsigned ports, buffer_size buffer);
    ~central_buffers() override;

    /// The cells that it will hold after the next edge.
    [[nodiscard]] inventory held() const;
    void add_waves(waveform& waves) const override;

private:
    void on_edge(bool reset) override;
    void end_of_elaboration() override;
    void show_reads();
    void show_drops();

    struct state;
    std::unique_ptr<state> state_;
};

/// At each output, puts cells back in order, delivers whole packets and discards broken ones.
///
/// Timing:   cells are taken at the edge that ends their cycle; `packets_o` shows the outcome.
/// Promises: exactly the packets that lost no cell are delivered, in order for each input. A cell
///           is held no longer than it takes to read every VOQ of its output past it.
class reassembly_units : public clocked_module {
public:
    sc_core::sc_in<matching> setting_i{"setting_i"};  ///< Of the second crossbar.
    sc_core::sc_in<linked_list> cells_i{"cells_i"};
    sc_core::sc_out<cell_list> arrived_o{"arrived_o"};  ///< `cells_i` without the links.
    sc_core::sc_out<reassembly_events> packets_o{"packets_o"};

    reassembly_units(const sc_core::sc_module_name& name, unsigned ports);
    ~reassembly_units() override;

    /// Cells that wait for their turn, or for the rest of their packet.
    [[nodiscard]] std::uint64_t held() const;
    void add_waves(waveform& waves) const override;

private:
    void on_edge(bool reset) override;
    void show_arrived();

    struct state;
    std::unique_ptr<state> state_;
};

/// The whole switch, of the same blocks. A cell departs when it is read from its central VOQ.
class load_balanced_switch : public switch_module {
public:
    /// An export, so that it may be left unbound.
    sc_core::sc_export<sc_core::sc_signal_in_if<reassembly_events>> packets_o{"packets_o"};

    load_balanced_switch(const sc_core::sc_module_name& name,
                         const load_balanced_parameters& given);
    ~load_balanced_switch() override;

    [[nodiscard]] inventory held() const override;
    [[nodiscard]] std::uint64_t held_in_reassembly() const;
    void add_waves(waveform& waves) const override;

private:
    void show_packets();

    struct state;
    std::unique_ptr<state> state_;
};

}  // namespace crosspoint::rtl
