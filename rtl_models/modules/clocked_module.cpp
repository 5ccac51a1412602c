#include <crosspoint/rtl_models/clocked_module.hpp>

#include <stdexcept>

#include "rtl_models/modules/clock_tap.hpp"

namespace crosspoint::rtl {
namespace {

void warn_untraced(const std::string& name) {
    SC_REPORT_WARNING("crosspoint", (name + " is not traced: use rtl::waveform").c_str());
}

}  // namespace

void clocked_module::react_to_clock() {
    SC_HAS_PROCESS(clocked_module);
    SC_METHOD(edge);
    sensitive << clk_i.pos();
    dont_initialize();
}

void clocked_module::share_clock() {
    tap_ = std::make_unique<clock_tap>("clock_tap", *this);
}

void clocked_module::refuse_binding(const sc_core::sc_object& port) {
    throw std::invalid_argument(std::string(port.name()) +
                                " must be bound to an rtl::wire (sc_buffer), not an sc_signal");
}

void sc_trace(sc_core::sc_trace_file* /*file*/, const bit_matrix& /*value*/,
              const std::string& name) {
    warn_untraced(name);
}

void sc_trace(sc_core::sc_trace_file* /*file*/, const request_matrix& /*value*/,
              const std::string& name) {
    warn_untraced(name);
}

void sc_trace(sc_core::sc_trace_file* /*file*/, const matching& /*value*/,
              const std::string& name) {
    warn_untraced(name);
}

}  // namespace crosspoint::rtl

void crosspoint::traffic::sc_trace(sc_core::sc_trace_file* /*file*/, const cell_list& /*value*/,
                                   const std::string& name) {
    rtl::warn_untraced(name);
}
