#pragma once

#include <memory>

namespace sc_core {
class sc_simcontext;
}

namespace crosspoint::rtl {

/// A fresh SystemC kernel for as long as this object lives, since a kernel elaborates only once.
/// Build modules after it and destroy them before it. Sessions nest, and belong to one thread.
class kernel_session {
public:
    kernel_session();
    kernel_session(const kernel_session&) = delete;
    kernel_session& operator=(const kernel_session&) = delete;
    ~kernel_session();

private:
    sc_core::sc_simcontext* outer_;
    int outer_verbosity_;
    std::unique_ptr<sc_core::sc_simcontext> own_;
};

}  // namespace crosspoint::rtl
