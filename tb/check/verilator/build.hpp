#pragma once

#include <vector>

#include "tb/check/shared_object.hpp"
#include "tb/check/verilator/invocation.hpp"
#include "tb/check/verilator/port_list.hpp"

namespace crosspoint::tb::check {

/// A design as a loaded shared object with the interface that glue.hpp describes.
struct compiled_design {
    shared_object library;
    std::vector<port> ports;
    invocation call;
    bool was_cached = false;
};

/// Compiles the design, unless the cache has it. The cache goes by the content of every file that
/// Verilator read, the parameters and defines, and the tools themselves.
///
/// Throws std::invalid_argument with Verilator's errors, or saying which tool is missing.
compiled_design compile_design(const rtl_sources& sources);

}  // namespace crosspoint::tb::check
