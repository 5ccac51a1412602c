#pragma once

#include <memory>

namespace sc_core {
class sc_simcontext;
class sc_time;
}  // namespace sc_core

namespace crosspoint::rtl {

/// A fresh SystemC kernel for as long as this object lives, since a kernel elaborates only once.
/// Build modules after it and destroy them before it. Sessions nest, and belong to one thread.
class kernel_session {
public:
    kernel_session();
    kernel_session(const kernel_session&) = delete;
    kernel_session& operator=(const kernel_session&) = delete;
    ~kernel_session();

    /// sc_start, until a process pauses or for `duration`. What a process throws comes out as
    /// std::invalid_argument with its own message, or as std::bad_alloc, not as SystemC's report.
    static void run();
    static void run(const sc_core::sc_time& duration);

private:
    sc_core::sc_simcontext* outer_;
    int outer_verbosity_;
    std::unique_ptr<sc_core::sc_simcontext> own_;
};

}  // namespace crosspoint::rtl
