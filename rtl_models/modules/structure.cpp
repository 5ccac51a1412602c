#include "rtl_models/modules/structure.hpp"

#include <crosspoint/rtl_models/waveform.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <set>

#include "rtl_models/modules/block_module.hpp"
#include "rtl_models/modules/module_site.hpp"

namespace crosspoint::rtl {
namespace {

// SystemC wants the children of a module to have names that differ, and that have no dot.
class child_names {
public:
    std::string take(std::string wanted) {
        std::replace(wanted.begin(), wanted.end(), '.', '_');
        std::string name = wanted;
        for (unsigned suffix = 2; !taken_.insert(name).second; ++suffix)
            name = fmt::format("{}_{}", wanted, suffix);
        return name;
    }

private:
    std::set<std::string> taken_;
};

// Which links need a signal: those that are traced, or read anywhere but from a port at the edge.
std::vector<bool> links_with_signals(const circuit& description, const std::vector<task>& tasks) {
    std::vector<bool> needed(description.links().size(), false);
    for (const circuit::trace_entry& each : description.traces()) needed[each.link] = true;
    for (const task& each : tasks) {
        for (const std::uint32_t index : each.steps) {
            const circuit::step_entry& step = description.steps()[index];
            if (each.after.empty() && step.choose == nullptr) continue;
            for (const std::uint32_t number : step.links(false)) needed[number] = true;
            if (!description.blocks()[each.block].build_module) continue;
            for (const std::uint32_t number : step.links(true)) needed[number] = true;
        }
    }
    return needed;
}

}  // namespace

// Keeps the switch's inputs for the steps that run after the edge, and counts for waveforms.
class structure::input_registers final : public clocked_module {
public:
    input_registers(const sc_core::sc_module_name& name, switch_signals& signals)
        : clocked_module(name), signals_(signals) {
        share_clock();
    }

    const std::vector<std::uint64_t>& count(const cell_list& cells, unsigned outputs) {
        return totals_.emplace_back(running_total{&cells, std::vector<std::uint64_t>(outputs)})
            .by_output;
    }

private:
    struct running_total {
        const cell_list* cells;
        std::vector<std::uint64_t> by_output;
    };

    void on_edge(bool reset) override {
        for (const std::uint32_t input : {circuit::offers.number, circuit::ready.number}) {
            const switch_signals::of_link& link = signals_.links[input];
            if (!link.signal) continue;
            signals_.sample_ports();
            link.draft->assign(signals_.table[signals_.port_of(input)]);
            if (reset) link.draft->clear();
            link.signal->write(link.draft->address());
        }
        for (running_total& each : totals_) {
            for (const cell sent : *each.cells) ++each.by_output[sent.output()];
            if (reset) std::fill(each.by_output.begin(), each.by_output.end(), 0);
        }
    }

    switch_signals& signals_;
    std::list<running_total> totals_;
};

struct structure::state {
    struct part {
        std::unique_ptr<clocked_module> module{};
        block_module* common = nullptr;  // The same, unless the block brought its own.
        std::function<inventory()> held{};
    };

    void make_signals(const circuit& description, const std::vector<task>& tasks,
                      child_names& names);
    void connect(const circuit& description, const std::vector<task>& tasks);

    switch_signals signals;
    std::vector<circuit::trace_entry> traces;
    std::unique_ptr<input_registers> registers;
    std::vector<part> parts;
};

class structure::site final : public module_site {
public:
    site(std::string name, const sc_core::sc_time& period, const task& only,
         switch_signals& signals, state::part& filled)
        : name_(std::move(name)), period_(period), task_(only), signals_(signals), part_(filled) {}

    [[nodiscard]] const char* name() const override { return name_.c_str(); }
    [[nodiscard]] const sc_core::sc_time& slot_period() const override { return period_; }
    [[nodiscard]] bool is_fed_at_edge() const override { return task_.is_fed_at_edge; }
    void adopt(std::unique_ptr<clocked_module> made, std::function<inventory()> held) override {
        part_ = {.module = std::move(made), .held = std::move(held)};
    }

private:
    sc_core::sc_prim_channel& channel(std::uint32_t number) override {
        return signals_.links[number].signal->channel();
    }
    const void* address(std::uint32_t number) override { return signals_.table[number]; }

    std::string name_;
    sc_core::sc_time period_;
    const task& task_;
    switch_signals& signals_;
    state::part& part_;
};

void structure::state::make_signals(const circuit& description, const std::vector<task>& tasks,
                                    child_names& names) {
    const std::vector<bool> needed = links_with_signals(description, tasks);
    signals.links.resize(needed.size());
    signals.table.resize(signals.port_of(circuit::ready.number) + 1);
    for (std::uint32_t number = 0; number < needed.size(); ++number) {
        const circuit::link_entry& entry = description.links()[number];
        switch_signals::of_link& link = signals.links[number];
        link.draft = entry.make();
        signals.table[number] = signals.table[signals.draft_of(number)] = link.draft->address();
        if (!needed[number]) continue;
        link.signal = link_signal::make(names.take(entry.name).c_str(), entry);
        signals.table[number] = const_cast<void*>(link.signal->read());
    }
    signals.table.back() = signals.table[circuit::all_ready.number];
}

void structure::state::connect(const circuit& description, const std::vector<task>& tasks) {
    std::vector<std::size_t> tasks_seen(parts.size());
    std::vector<std::size_t> ranks;
    const auto done = [&](std::uint32_t index) -> const sc_core::sc_event& {
        if (block_module* const common = parts[tasks[index].block].common)
            return common->done(ranks[index]);
        const circuit::step_entry& only = description.steps()[tasks[index].steps.front()];
        return signals.links[only.links(true).front()].signal->written();
    };
    for (const task& each : tasks) {
        const std::size_t rank = ranks.emplace_back(tasks_seen[each.block]++);
        block_module* const common = parts[each.block].common;
        if (common == nullptr) continue;
        for (const std::uint32_t before : each.after) common->wait_for(rank, done(before));
    }
}

structure::structure(const circuit& description, switch_module& host,
                     const structure_extras& extras)
    : state_(std::make_unique<state>()) {
    const std::vector<task> tasks = tasks_of(description);
    child_names names;
    std::vector<std::string> block_names;
    for (const circuit::block_entry& each : description.blocks())
        block_names.push_back(names.take(each.name));

    switch_signals& signals = state_->signals;
    state_->make_signals(description, tasks, names);
    signals.arrivals_i = &host.arrivals_i;
    signals.ready_i = extras.ready_i;
    const circuit::output_links& outputs = description.outputs();
    signals.links[outputs.departures.number].ports.push_back(&host.departures_o);
    signals.links[outputs.drops.number].ports.push_back(&host.drops_o);
    if (extras.refused_o != nullptr)
        signals.links[outputs.refused.number].ports.push_back(extras.refused_o);
    state_->traces = description.traces();
    state_->registers = std::make_unique<input_registers>(names.take("registers").c_str(), signals);
    state_->registers->bind_clock(host.clk_i, host.reset_i);

    std::vector<std::vector<std::uint32_t>> own_tasks(block_names.size());
    for (std::uint32_t index = 0; index < tasks.size(); ++index)
        own_tasks[tasks[index].block].push_back(index);
    state_->parts.resize(block_names.size());
    for (std::size_t number = 0; number < block_names.size(); ++number) {
        state::part& part = state_->parts[number];
        const std::uint32_t first_task = own_tasks[number].at(0);
        if (const auto& build = description.blocks()[number].build_module) {
            site place(block_names[number], extras.slot_period, tasks[first_task], signals, part);
            build(place);
        }
        if (!part.module) {
            part.common = new block_module(block_names[number].c_str(), description, tasks,
                                           own_tasks[number], signals);
            part.module.reset(part.common);
        }
        part.module->bind_clock(host.clk_i, host.reset_i);
    }
    state_->connect(description, tasks);
}

structure::~structure() = default;

std::optional<inventory> structure::held() const {
    inventory total;
    for (const state::part& part : state_->parts) {
        if (part.held) total = total + part.held();
        if (part.common == nullptr) continue;
        const std::optional<inventory> stored = part.common->held();
        if (!stored) return std::nullopt;
        total = total + *stored;
    }
    return total;
}

void structure::add_waves(waveform& waves) const {
    for (const state::part& part : state_->parts) part.module->add_waves(waves);
    for (const circuit::trace_entry& each : state_->traces) {
        const link_signal& signal = *state_->signals.links[each.link].signal;
        if (!each.totals) {
            signal.add_wave(waves, each.name, each.size);
            continue;
        }
        const std::vector<std::uint64_t>& totals = state_->registers->count(
            *static_cast<const cell_list*>(signal.read()), each.size.outputs);
        for (unsigned output = 0; output < totals.size(); ++output)
            waves.add(fmt::format("{}.output_{}", each.name, output), totals[output]);
    }
}

}  // namespace crosspoint::rtl
