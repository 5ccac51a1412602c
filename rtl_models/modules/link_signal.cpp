#include "rtl_models/modules/link_signal.hpp"

#include <crosspoint/rtl_models/waveform.hpp>

#include <stdexcept>

namespace crosspoint::rtl {
namespace {

// The values that public modules have ports for.
template <class Value>
class typed_signal final : public link_signal {
public:
    explicit typed_signal(const char* name) : wire_(name) {}

    void write(const void* value) override { wire_.write(*static_cast<const Value*>(value)); }
    [[nodiscard]] const void* read() const override { return &wire_.read(); }
    [[nodiscard]] const sc_core::sc_event& written() const override {
        return wire_.value_changed_event();
    }
    [[nodiscard]] sc_core::sc_prim_channel& channel() override { return wire_; }
    void add_wave(waveform& waves, const std::string& name, switch_size size) const override {
        waves.add(name, wire_, size);
    }

private:
    wire<Value> wire_;
};

// Any other value, which need be neither comparable nor printable, as an sc_buffer would want.
class erased_signal final : public link_signal, public sc_core::sc_prim_channel {
public:
    erased_signal(const char* name, const circuit::link_entry& link)
        : sc_prim_channel(name), current_(link.make()) {}

    // Its writer leaves the value alone until the update.
    void write(const void* value) override {
        next_ = value;
        request_update();
    }
    [[nodiscard]] const void* read() const override { return current_->address(); }
    [[nodiscard]] const sc_core::sc_event& written() const override { return written_; }
    [[nodiscard]] sc_core::sc_prim_channel& channel() override { return *this; }
    void add_wave(waveform& /*waves*/, const std::string& name,
                  switch_size /*size*/) const override {
        throw std::logic_error("a waveform cannot show what the link " + name + " carries");
    }

private:
    void update() override {
        current_->assign(next_);
        written_.notify(sc_core::SC_ZERO_TIME);
    }

    std::unique_ptr<erased::value> current_;
    const void* next_ = nullptr;
    sc_core::sc_event written_;
};

}  // namespace

void sc_trace(sc_core::sc_trace_file* file, const readiness& /*value*/, const std::string& name) {
    sc_trace(file, matching{}, name);
}

std::unique_ptr<link_signal> link_signal::make(const char* name, const circuit::link_entry& link) {
    if (*link.type == typeid(cell_list)) return std::make_unique<typed_signal<cell_list>>(name);
    if (*link.type == typeid(matching)) return std::make_unique<typed_signal<matching>>(name);
    if (*link.type == typeid(request_matrix))
        return std::make_unique<typed_signal<request_matrix>>(name);
    return std::make_unique<erased_signal>(name, link);
}

}  // namespace crosspoint::rtl
