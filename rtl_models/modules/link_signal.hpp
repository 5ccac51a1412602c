#pragma once

#include <crosspoint/rtl_models/clocked_module.hpp>

#include <memory>
#include <string>

#include "rtl_models/circuit/circuit.hpp"

namespace crosspoint::rtl {

void sc_trace(sc_core::sc_trace_file* file, const readiness& value, const std::string& name);

/// The `wire` of a link, whatever it carries.
class link_signal {
public:
    static std::unique_ptr<link_signal> make(const char* name, const circuit::link_entry& link);
    virtual ~link_signal() = default;

    virtual void write(const void* value) = 0;
    /// The value stays at this address.
    [[nodiscard]] virtual const void* read() const = 0;
    [[nodiscard]] virtual const sc_core::sc_event& written() const = 0;
    [[nodiscard]] virtual sc_core::sc_prim_channel& channel() = 0;
    /// Throws std::logic_error for a value that waveforms cannot show.
    virtual void add_wave(waveform& waves, const std::string& name, switch_size size) const = 0;
};

}  // namespace crosspoint::rtl
