#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include <functional>
#include <memory>
#include <optional>

#include "rtl_models/circuit/circuit.hpp"
#include "rtl_models/links/credits.hpp"
#include "rtl_models/queues/input_queues.hpp"

/// The input-queued and output-queued switches, and the parts that other switches can share.
namespace crosspoint::rtl {

class scheduler_module;

/// What a buffer does about a cell that finds no room.
struct admission {
    bool refuses = false;     ///< Or else it drops the cell.
    unsigned round_trip = 1;  ///< Of the credits, if it refuses.
};

/// An admission policy in a circuit: a `credit_gate` that takes the switch's offers, or without
/// terms nothing at all, so that the buffer behind it sees every offer.
class entrance {
public:
    entrance(circuit& parts, const std::optional<credit_terms>& terms);

    [[nodiscard]] link<cell_list> entered() const { return entered_; }
    [[nodiscard]] link<cell_list> refused() const { return refused_; }
    /// Names the link with the cells that leave the buffer, whose credits then start back.
    void return_credits(circuit& parts, link<cell_list> left) const;

private:
    std::optional<block<credit_gate>> gate_;
    link<cell_list> entered_ = circuit::offers;
    link<cell_list> refused_ = circuit::no_cells;
};

struct scheduler_makers {
    std::function<std::unique_ptr<scheduler>()> plain{};
    /// The same as a module, if it has one of its own.
    std::function<std::unique_ptr<scheduler_module>(const char*)> module{};
    /// Whether it needs lengths and ages; `plain` is asked if this is empty.
    std::optional<bool> reads_queues{};
};

/// Adds a block named "scheduler", and returns the link with its choice.
link<matching> add_scheduler(circuit& parts, const scheduler_makers& makers, switch_size size,
                             link<request_matrix> requests);

/// Adds the output lines, as a block of that name, and returns the link with their departures.
link<cell_list> add_lines(circuit& parts, const std::string& name, link<cell_list> cells,
                          unsigned outputs);

struct input_queued_parameters {
    switch_size size;
    unsigned queues = 1;  ///< At each input; it divides the outputs.
    buffer_size buffer{};
    scheduler_makers scheduler{};
    /// The cycles by which the scheduler's grants come late. The queues then request only for cells
    /// that no earlier request stands for, and grants for stalled outputs are cancelled.
    unsigned latency = 0;
    admission policy{};
    /// Above 1, the crossbar runs that many cycles a slot, and feeds output buffers in the same
    /// slot. Under a policy that refuses, it sends nothing to an output buffer that is full.
    double speedup = 1;
    buffer_size output_buffer{};
    std::uint64_t seed = 1;
    /// With speedup, lets a monitor add its block to the cells that cross, and to the core's drops.
    std::function<void(circuit&, link<cell_list>, link<cell_list>)> tap_core{};
};

/// Arrive, match, depart.
circuit input_queued_circuit(const input_queued_parameters& given);

struct output_queued_parameters {
    switch_size size;
    unsigned channels = 1;
    buffer_size buffer{};
    admission policy{};
    std::uint64_t seed = 1;
};

/// Every arrival reaches its output's buffer at once.
circuit output_queued_circuit(const output_queued_parameters& given);

/// An input-queued switch on the fast engine, with queues shaped like `buffers`, which are empty.
std::unique_ptr<slotted_fabric> make_input_queued(const input_queues& buffers,
                                                  std::unique_ptr<scheduler> matcher);

}  // namespace crosspoint::rtl
