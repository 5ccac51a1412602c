#pragma once

#include <crosspoint/rtl_models/clocked_module.hpp>
#include <crosspoint/rtl_models/iterative.hpp>
#include <crosspoint/rtl_models/scheduler.hpp>

#include <functional>
#include <memory>
#include <vector>

/// The modules that set the crossbar. See clocked_module.hpp for timing, reset and wires.
/// Constructors refuse parameters as `make_scheduler` does, with std::invalid_argument.
namespace crosspoint::rtl {

/// `matching_o` follows `requests_i` within the cycle, and is written in every cycle.
class scheduler_module : public clocked_module {
public:
    sc_core::sc_in<request_matrix> requests_i{"requests_i"};
    sc_core::sc_out<matching> matching_o{"matching_o"};

    /// Whether it needs `input_buffers::show_queues`.
    [[nodiscard]] virtual bool reads_queues() const { return false; }

protected:
    using clocked_module::clocked_module;
};

/// Builds a scheduler module, with the name given, inside the module under construction.
using scheduler_module_factory = std::function<std::unique_ptr<scheduler_module>(const char*)>;

/// The module for a built-in, by its name in `crosspoint list`.
scheduler_module_factory built_in_scheduler(std::string_view name,
                                            const scheduler_parameters& parameters);

/// Any `scheduler`, as one module. It runs a copy of `behaviour`, which must be made for `size`.
class wrapped_scheduler : public scheduler_module {
public:
    wrapped_scheduler(const sc_core::sc_module_name& name, const scheduler& behaviour,
                      switch_size size);

    [[nodiscard]] bool reads_queues() const override { return initial_->reads_queues(); }
    void add_waves(waveform& waves) const override;

private:
    void on_edge(bool reset) override;
    void choose();

    switch_size size_;
    std::unique_ptr<const scheduler> initial_;
    std::unique_ptr<scheduler> behaviour_;
    matching chosen_;
    bool has_chosen_ = false;
    sc_core::sc_event committed_;
};

/// One iteration, from 0, of an iterative scheduler.
struct stage_parameters {
    iterative_design design;
    scheduler_parameters scheduler;
    unsigned iteration = 0;  ///< Below `scheduler.iterations`, or stages share random numbers.
};

/// Passes on the requests between ports that are still unmatched. The stage of iteration 0 starts
/// the chain, whenever an input changes and after each edge; the others follow `matched_i`.
class request_stage : public clocked_module {
public:
    sc_core::sc_in<request_matrix> requests_i{"requests_i"};
    sc_core::sc_in<matching> matched_i{"matched_i"};     ///< By the iterations before.
    sc_core::sc_out<bit_matrix> request_o{"request_o"};  ///< A row for each granter.

    request_stage(const sc_core::sc_module_name& name, const stage_parameters& stage);
    ~request_stage() override;

    void add_waves(waveform& waves) const override;

private:
    void on_edge(bool reset) override;
    void end_of_elaboration() override;
    void evaluate();

    struct state;
    std::unique_ptr<state> state_;
};

/// A bank of arbiters, each of which grants one of its requests.
class grant_stage : public clocked_module {
public:
    sc_core::sc_in<bit_matrix> request_i{"request_i"};
    sc_core::sc_out<bit_matrix> grant_o{"grant_o"};     ///< A row for each accepter.
    sc_core::sc_in<matching> matching_i{"matching_i"};  ///< The final one; moves priorities.

    grant_stage(const sc_core::sc_module_name& name, const stage_parameters& stage);
    ~grant_stage() override;

    void add_waves(waveform& waves) const override;

private:
    void on_edge(bool reset) override;
    void end_of_elaboration() override;
    void evaluate();

    struct state;
    std::unique_ptr<state> state_;
};

/// A bank of arbiters, each of which accepts one of its grants.
class accept_stage : public clocked_module {
public:
    sc_core::sc_in<bit_matrix> grant_i{"grant_i"};
    sc_core::sc_in<matching> matched_i{"matched_i"};    ///< By the iterations before.
    sc_core::sc_out<matching> matched_o{"matched_o"};   ///< Those, and then this iteration's.
    sc_core::sc_in<matching> matching_i{"matching_i"};  ///< The final one; moves priorities.

    accept_stage(const sc_core::sc_module_name& name, const stage_parameters& stage);
    ~accept_stage() override;

    void add_waves(waveform& waves) const override;

private:
    void on_edge(bool reset) override;
    void end_of_elaboration() override;
    void evaluate();

    struct state;
    std::unique_ptr<state> state_;
};

/// A chain of request, grant and accept stages, one set for each iteration that can do anything.
class iterative_scheduler : public scheduler_module {
public:
    iterative_scheduler(const sc_core::sc_module_name& name, const iterative_design& design,
                        const scheduler_parameters& parameters);
    ~iterative_scheduler() override;

    void add_waves(waveform& waves) const override;

private:
    class iteration;
    wire<matching> unmatched_{"unmatched"};
    std::vector<std::unique_ptr<iteration>> iterations_;
    std::vector<std::unique_ptr<wire<matching>>> matched_;
};

}  // namespace crosspoint::rtl
