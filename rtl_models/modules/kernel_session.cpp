#include "rtl_models/modules/kernel_session.hpp"

#include <systemc>

// The SystemC library refers to sc_main even in a program that has its own main.
extern "C" [[gnu::weak]] int sc_main(int /*argc*/, char** /*argv*/) {
    return 1;
}

namespace crosspoint::rtl {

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

}  // namespace crosspoint::rtl
