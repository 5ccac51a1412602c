#pragma once

#include <vector>

#include "designs/verilator/invocation.hpp"
#include "designs/verilator/port_list.hpp"
#include "support/shared_object.hpp"

namespace crosspoint::designs {

/// A design as a loaded shared object with the interface that glue.hpp describes.
struct compiled_design {
    support::shared_object library;
    std::vector<port> ports;
    invocation call;
    bool was_cached = false;
};

/// Compiles the design, unless the cache has it. The cache goes by the content of every file that
/// Verilator read, the parameters and defines, and the tools themselves.
///
/// Throws std::invalid_argument with Verilator's errors, or saying which tool is missing.
compiled_design compile_design(const rtl_sources& sources);

}  // namespace crosspoint::designs
