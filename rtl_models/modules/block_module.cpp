#include "rtl_models/modules/block_module.hpp"

#include <crosspoint/rtl_models/waveform.hpp>

#include <fmt/core.h>

#include <utility>

#include "rtl_models/modules/leaving.hpp"

namespace crosspoint::rtl {

class block_module::process final : public sc_core::sc_module {
public:
    process(const sc_core::sc_module_name& name, block_module& owner)
        : sc_module(name), owner_(owner) {}

    std::vector<call> calls;
    std::vector<std::uint32_t> written;
    std::vector<const sc_core::sc_event*> awaited;
    /// Only if it is awaited, and writes no signal that could tell.
    std::optional<sc_core::sc_event> done;

private:
    void end_of_elaboration() override {
        SC_HAS_PROCESS(process);
        if (awaited.size() == 1) {
            SC_METHOD(run);
            sensitive << *awaited.front();
            dont_initialize();
        } else if (awaited.size() > 1) {
            for (const sc_core::sc_event* each : awaited) all_awaited_ &= *each;
            SC_METHOD(join);
        }
    }

    void run() { owner_.run(*this); }
    void join() {
        if (std::exchange(is_waiting_, true)) run();
        next_trigger(all_awaited_);
    }

    block_module& owner_;
    sc_core::sc_event_and_list all_awaited_;
    bool is_waiting_ = false;
};

block_module::block_module(const sc_core::sc_module_name& name, const circuit& description,
                           const std::vector<task>& tasks,
                           const std::vector<std::uint32_t>& own_tasks, switch_signals& signals)
    : clocked_module(name),
      signals_(signals),
      entry_(description.blocks()[tasks[own_tasks.front()].block]),
      block_(entry_.build(engine::systemc)),
      state_(block_->address()),
      starts_at_edge_(tasks[own_tasks.front()].after.empty()) {
    share_clock();
    const auto from_signals = [&](std::uint32_t number, bool writes) {
        return writes ? signals.draft_of(number) : number;
    };
    // At the edge the inputs are still on the ports. Later they are in the switch's registers.
    const auto from_ports = [&](std::uint32_t number, bool writes) {
        return number <= circuit::ready.number ? signals.port_of(number)
                                               : from_signals(number, writes);
    };
    for (const std::uint32_t index : own_tasks) {
        process& added = *processes_.emplace_back(
            std::make_unique<process>(fmt::format("task_{}", processes_.size()).c_str(), *this));
        for (const std::uint32_t each : tasks[index].steps) {
            const circuit::step_entry& step = description.steps()[each];
            added.calls.push_back({step.choose != nullptr ? step.choose : step.run,
                                   tasks[index].after.empty() ? step.arguments(from_ports)
                                                              : step.arguments(from_signals),
                                   step.shows});
            const std::vector<std::uint32_t> written = step.links(true);
            added.written.insert(added.written.end(), written.begin(), written.end());
            if (step.choose == nullptr) continue;
            commit_ = {step.run, step.arguments(from_signals), false};
            for (const std::uint32_t number : written) {
                if (*description.links()[number].type != typeid(cell_list)) continue;
                leaving_.push_back(static_cast<cell_list*>(signals.links[number].draft->address()));
            }
        }
    }
}

block_module::~block_module() = default;

const sc_core::sc_event& block_module::done(std::size_t rank) {
    process& own = *processes_[rank];
    for (const std::uint32_t number : own.written) {
        if (signals_.links[number].signal) return signals_.links[number].signal->written();
    }
    return own.done ? *own.done : own.done.emplace();
}

void block_module::wait_for(std::size_t rank, const sc_core::sc_event& event) {
    processes_[rank]->awaited.push_back(&event);
}

void block_module::on_edge(bool reset) {
    if (has_run_ && reset) {
        block_->reset([this] { return entry_.make(engine::systemc); });
    } else if (has_run_ && commit_) {
        commit_->run(state_, signals_.table.data(), commit_->arguments.data());
    }
    has_run_ = !reset;
    if (!starts_at_edge_) return;
    signals_.sample_ports();
    run(*processes_.front());
}

void block_module::run(process& own) {
    void** const table = signals_.table.data();
    if (!has_run_) [[unlikely]] {
        for (const std::uint32_t number : own.written) signals_.links[number].draft->clear();
    }
    for (const call& each : own.calls) {
        if (has_run_ || each.shows) each.run(state_, table, each.arguments.data());
    }
    for (const std::uint32_t number : own.written) {
        const switch_signals::of_link& link = signals_.links[number];
        const void* const value = table[signals_.draft_of(number)];
        if (link.signal) link.signal->write(value);
        for (sc_core::sc_out<cell_list>* port : link.ports)
            port->write(*static_cast<const cell_list*>(value));
    }
    if (own.done) own.done->notify(sc_core::SC_ZERO_TIME);
}

std::optional<inventory> block_module::held() const {
    std::optional<inventory> stored = block_->held();
    if (!stored) return stored;
    for (const cell_list* cells : leaving_) stored = without(*stored, *cells);
    return stored;
}

void block_module::add_waves(waveform& waves) const {
    const std::string scope = entry_.name.substr(0, entry_.name.rfind('.') + 1);
    block_->levels([&](const std::string& level, const std::uint32_t& value) {
        waves.add(scope + level, value);
    });
}

}  // namespace crosspoint::rtl
