#pragma once

#include <crosspoint/rtl_models/clocked_module.hpp>

#include <cstdint>
#include <memory>
#include <vector>

/// The modules that cells pass through. See clocked_module.hpp for timing, reset and wires.
///
/// Ports, groups and channels number from 1 to traffic::max_ports; constructors throw
/// std::invalid_argument otherwise. Cells and connections are assumed to name ports that exist.
namespace crosspoint::rtl {

/// The buffers of all inputs: `queues` FIFOs at each, each for as many adjacent outputs. A FIFO
/// holds `buffer` cells, head included, and requests the output of its head. `queues` must divide
/// the outputs.
class input_buffers : public clocked_module {
public:
    sc_core::sc_in<cell_list> arrivals_i{"arrivals_i"};
    sc_core::sc_out<cell_list> drops_o{"drops_o"};  ///< Those that found their queue full.
    sc_core::sc_out<request_matrix> requests_o{"requests_o"};
    sc_core::sc_in<matching> matching_i{"matching_i"};  ///< Its cells go at the next edge.
    sc_core::sc_out<cell_list> heads_o{"heads_o"};      ///< One for each connection, in order.

    input_buffers(const sc_core::sc_module_name& name, switch_size size, unsigned queues,
                  buffer_size buffer);
    ~input_buffers() override;

    /// Adds queue lengths and ages to `requests_o`. Call it before the simulation starts.
    void show_queues();

    /// The cells that remain once those now on `heads_o` have gone.
    [[nodiscard]] inventory held() const;
    void add_waves(waveform& waves) const override;

private:
    void on_edge(bool reset) override;
    void end_of_elaboration() override;
    void show_heads();

    struct state;
    std::unique_ptr<state> state_;
};

/// Virtual output queues: one FIFO for each input and output.
class voq_buffers : public input_buffers {
public:
    voq_buffers(const sc_core::sc_module_name& name, switch_size size, buffer_size buffer = {})
        : input_buffers(name, size, size.outputs, buffer) {}
};

/// One FIFO at each input.
class fifo_buffers : public input_buffers {
public:
    fifo_buffers(const sc_core::sc_module_name& name, switch_size size, buffer_size buffer = {})
        : input_buffers(name, size, 1, buffer) {}
};

/// Carries each cell, within the cycle, to the output that its crosspoint leads to. Either input
/// may settle first.
class crossbar : public clocked_module {
public:
    sc_core::sc_in<matching> setting_i{"setting_i"};
    sc_core::sc_in<cell_list> cells_i{"cells_i"};  ///< One for each connection, in order.
    sc_core::sc_out<cell_list> cells_o{"cells_o"};

    crossbar(const sc_core::sc_module_name& name, switch_size size);

    /// Cells carried in the cycles that have ended since reset.
    [[nodiscard]] std::uint64_t carried() const { return carried_; }
    void add_waves(waveform& waves) const override;

private:
    void on_edge(bool reset) override;
    void end_of_elaboration() override;
    void route();

    switch_size size_;
    cell_list routed_;
    std::uint64_t carried_ = 0;
};

/// Output lines without buffers: each cell leaves in the cycle in which it crosses.
class output_ports : public clocked_module {
public:
    sc_core::sc_in<cell_list> cells_i{"cells_i"};
    sc_core::sc_out<cell_list> departures_o{"departures_o"};

    output_ports(const sc_core::sc_module_name& name, unsigned outputs);

    /// Cells sent in the cycles that have ended since reset.
    [[nodiscard]] std::uint64_t sent(unsigned output) const { return sent_.at(output); }
    void add_waves(waveform& waves) const override;

private:
    void on_edge(bool reset) override;
    void transmit();

    std::vector<std::uint64_t> sent_;
};

/// Output buffers. Each group shows its oldest `channels` cells, which go at the next edge, and
/// keeps up to `buffer` more. Cells that arrive together queue in random order.
class output_buffers : public clocked_module {
public:
    sc_core::sc_in<cell_list> arrivals_i{"arrivals_i"};
    sc_core::sc_out<cell_list> drops_o{"drops_o"};
    sc_core::sc_out<cell_list> heads_o{"heads_o"};  ///< By group, then by channel.

    output_buffers(const sc_core::sc_module_name& name, unsigned groups, unsigned channels,
                   buffer_size buffer, std::uint64_t seed);
    ~output_buffers() override;

    /// The cells that remain once those now on `heads_o` have gone.
    [[nodiscard]] inventory held() const;
    void add_waves(waveform& waves) const override;

private:
    void on_edge(bool reset) override;

    struct state;
    std::unique_ptr<state> state_;
};

}  // namespace crosspoint::rtl
