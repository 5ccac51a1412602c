#pragma once

#include <crosspoint/rtl_models/clocked_module.hpp>
#include <crosspoint/rtl_models/iterative.hpp>

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace crosspoint::rtl {

/// Shows wide signals in a SystemC trace file as one vector for each port: `NAME.input_3` has a bit
/// for each output, and `NAME.output_3` one for each input. Add signals before the simulation
/// starts, and keep this object until it has ended.
class waveform : public sc_core::sc_module {
public:
    /// `file` stays yours to close. Throws std::invalid_argument if it is null.
    waveform(const sc_core::sc_module_name& name, sc_core::sc_trace_file* file);
    ~waveform() override;

    /// A value that stays at its address.
    void add(const std::string& name, const bool& value);
    void add(const std::string& name, const std::uint32_t& value);
    void add(const std::string& name, const std::uint64_t& value);

    /// `signal` is a port or a channel. Only a bit_matrix can have its rows on the output side.
    template <class Signal>
    void add(const std::string& name, const Signal& signal, switch_size size,
             side rows = side::inputs) {
        watch(name, size, rows, [&signal](bit_matrix& bits) { show(signal.read(), bits); });
        follow(signal);
    }
    /// The connections that one iteration made, by input.
    template <class Signal>
    void add(const std::string& name, const Signal& signal, switch_size size, unsigned iteration) {
        watch(name, size, side::inputs,
              [&signal, iteration](bit_matrix& bits) { show(signal.read(), bits, iteration); });
        follow(signal);
    }

    /// Puts the signals that `add_signals` adds in a scope of their own.
    void within(const std::string& scope, const std::function<void()>& add_signals);

    /// Stops following the signals, once the file is closed.
    void stop() { stopped_ = true; }

private:
    struct view;
    using filler = std::function<void(bit_matrix&)>;

    static void show(const bit_matrix& value, bit_matrix& bits);
    static void show(const request_matrix& value, bit_matrix& bits);
    static void show(const cell_list& value, bit_matrix& bits);
    static void show(const matching& value, bit_matrix& bits, std::optional<unsigned> only = {});

    void watch(const std::string& name, switch_size size, side rows, filler fill);
    // A port has no event until elaboration has ended.
    template <class Signal>
    void follow(const Signal& signal) {
        events_.emplace_back(
            [&signal]() -> const sc_core::sc_event& { return signal.value_changed_event(); });
    }
    void refresh();

    sc_core::sc_trace_file* file_;
    std::string scope_;
    std::vector<std::unique_ptr<view>> views_;
    std::vector<std::function<const sc_core::sc_event&()>> events_;
    sc_core::sc_event_or_list any_change_;
    bool stopped_ = false;
};

}  // namespace crosspoint::rtl
