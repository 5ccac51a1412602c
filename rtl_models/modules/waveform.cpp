#include <crosspoint/rtl_models/waveform.hpp>

#include <fmt/core.h>

#include <stdexcept>

#include <utility>

namespace crosspoint::rtl {

struct waveform::view {
    filler fill;
    bit_matrix bits;
    std::vector<sc_dt::sc_bv_base> rows;
};

waveform::waveform(const sc_core::sc_module_name& name, sc_core::sc_trace_file* file)
    : sc_module(name), file_(file) {
    if (file == nullptr) throw std::invalid_argument("a waveform needs a trace file");
    SC_HAS_PROCESS(waveform);
    SC_METHOD(refresh);
}

waveform::~waveform() = default;

void waveform::within(const std::string& scope, const std::function<void()>& add_signals) {
    const std::string outer = std::exchange(scope_, scope_ + scope + '.');
    add_signals();
    scope_ = outer;
}

void waveform::add(const std::string& name, const bool& value) {
    sc_core::sc_trace(file_, value, scope_ + name);
}

void waveform::add(const std::string& name, const std::uint32_t& value) {
    sc_core::sc_trace(file_, value, scope_ + name);
}

void waveform::add(const std::string& name, const std::uint64_t& value) {
    sc_core::sc_trace(file_, value, scope_ + name, 64);
}

void waveform::watch(const std::string& name, switch_size size, side rows, filler fill) {
    const bool by_input = rows == side::inputs;
    const bit_matrix bits =
        by_input ? bit_matrix(size.inputs, size.outputs) : bit_matrix(size.outputs, size.inputs);
    const sc_dt::sc_bv_base zeros(static_cast<int>(bits.columns()));
    const view& added = *views_.emplace_back(
        new view{std::move(fill), bits, std::vector<sc_dt::sc_bv_base>(bits.rows(), zeros)});
    for (unsigned row = 0; row < bits.rows(); ++row) {
        sc_core::sc_trace(
            file_, added.rows[row],
            fmt::format("{}{}.{}_{}", scope_, name, by_input ? "input" : "output", row));
    }
}

void waveform::show(const bit_matrix& value, bit_matrix& bits) {
    if (value.rows() == bits.rows() && value.columns() == bits.columns()) bits = value;
}

void waveform::show(const request_matrix& value, bit_matrix& bits) {
    show(value.by_input, bits);
}

void waveform::show(const cell_list& value, bit_matrix& bits) {
    for (const cell shown : value) bits.set(shown.input(), shown.output());
}

void waveform::show(const matching& value, bit_matrix& bits, std::optional<unsigned> only) {
    for (const connection made : value) {
        if (!only || made.iteration == *only) bits.set(made.input, made.output);
    }
}

void waveform::refresh() {
    if (stopped_ || views_.empty()) return;
    for (const auto& each : views_) {
        bit_matrix& bits = each->bits;
        bits.clear();
        each->fill(bits);
        for (unsigned row = 0; row < bits.rows(); ++row) {
            const std::uint64_t* words = bits.words() + row * bits.words_per_row();
            for (int half = 0; half < each->rows[row].size(); ++half) {
                each->rows[row].set_word(
                    half, static_cast<sc_dt::sc_digit>(words[half / 2] >> half % 2 * 32));
            }
        }
    }
    for (const auto& event : std::exchange(events_, {})) any_change_ |= event();
    next_trigger(any_change_);
}

}  // namespace crosspoint::rtl
