#pragma once

#include <crosspoint/rtl_models/clocked_module.hpp>

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "rtl_models/circuit/circuit.hpp"
#include "rtl_models/circuit/tasks.hpp"
#include "rtl_models/modules/link_signal.hpp"

namespace crosspoint::rtl {

/// The signals of one switch, and the table of addresses through which its steps reach them.
struct switch_signals {
    struct of_link {
        /// Where its writer puts the value before it goes on the signal.
        std::unique_ptr<erased::value> draft{};
        /// Null if no step reads the link.
        std::unique_ptr<link_signal> signal{};
        /// The outputs of the switch that it drives.
        std::vector<sc_core::sc_out<cell_list>*> ports{};
    };

    /// The table has the links' signals, then their drafts, and then the switch's two inputs.
    [[nodiscard]] std::uint32_t draft_of(std::uint32_t number) const {
        return static_cast<std::uint32_t>(links.size()) + number;
    }
    [[nodiscard]] std::uint32_t port_of(std::uint32_t input) const {
        return draft_of(draft_of(input));
    }

    /// Points the table at what the input ports carry now.
    void sample_ports() {
        table[port_of(circuit::offers.number)] = const_cast<cell_list*>(&arrivals_i->read());
        if (ready_i != nullptr)
            table[port_of(circuit::ready.number)] = const_cast<readiness*>(&ready_i->read());
    }

    std::vector<of_link> links;
    std::vector<void*> table;
    sc_core::sc_in<cell_list>* arrivals_i = nullptr;
    sc_core::sc_in<readiness>* ready_i = nullptr;
};

/// Any block as a module, with a process for each of its tasks. In a cycle of reset the tasks still
/// wake each other, but write empty values.
class block_module final : public clocked_module {
public:
    block_module(const sc_core::sc_module_name& name, const circuit& description,
                 const std::vector<task>& tasks, const std::vector<std::uint32_t>& own_tasks,
                 switch_signals& signals);
    ~block_module() override;

    /// An event that tells that its task of that rank has run and its signals have changed.
    const sc_core::sc_event& done(std::size_t rank);
    /// Has that task wait for one more event in each cycle.
    void wait_for(std::size_t rank, const sc_core::sc_event& event);

    /// The cells that remain once those that it shows as leaving have gone.
    [[nodiscard]] std::optional<inventory> held() const;
    void add_waves(waveform& waves) const override;

private:
    struct call {
        erased::call run;
        std::vector<std::uint32_t> arguments;
        bool shows;
    };
    class process;

    void on_edge(bool reset) override;
    void run(process& own);

    switch_signals& signals_;
    circuit::block_entry entry_;
    std::unique_ptr<erased::block> block_;
    void* state_;
    std::vector<std::unique_ptr<process>> processes_;
    std::optional<call> commit_;
    std::vector<const cell_list*> leaving_;
    bool starts_at_edge_;
    bool has_run_ = false;  // Since it was last reset.
};

}  // namespace crosspoint::rtl
