#include "rtl_models/modules/kernel_session.hpp"

#include <new>
#include <stdexcept>
#include <string_view>
#include <systemc>

// The SystemC library refers to sc_main even in a program that has its own main.
extern "C" [[gnu::weak]] int sc_main(int /*argc*/, char** /*argv*/) {
    return 1;
}

namespace crosspoint::rtl {
namespace {

template <class... Duration>
void start(const Duration&... duration) {
    try {
        sc_core::sc_start(duration...);
    } catch (const sc_core::sc_report& report) {
        const std::string_view type = report.get_msg_type();
        if (type != sc_core::SC_ID_SIMULATION_UNCAUGHT_EXCEPTION_) throw;
        if (std::string_view(report.get_msg()) == std::bad_alloc().what()) throw std::bad_alloc();
        throw std::invalid_argument(report.get_msg());
    }
}

}  // namespace

// SystemC writes its notices to standard output, where they would mix with results.
kernel_session::kernel_session()
    : outer_(sc_core::sc_get_curr_simcontext()),
      outer_verbosity_(sc_core::sc_report_handler::set_verbosity_level(sc_core::SC_NONE)),
      own_(std::make_unique<sc_core::sc_simcontext>()) {
    sc_core::sc_curr_simcontext = own_.get();
}

kernel_session::~kernel_session() {
    own_.reset();
    sc_core::sc_curr_simcontext = outer_;
    sc_core::sc_report_handler::set_verbosity_level(outer_verbosity_);
}

void kernel_session::run() {
    start();
}

void kernel_session::run(const sc_core::sc_time& duration) {
    start(duration);
}

}  // namespace crosspoint::rtl
