#pragma once

#include <vector>

#include "designs/verilator/invocation.hpp"
#include "designs/verilator/port_list.hpp"
#include "support/shared_object.hpp"

/// From a user's sources to a model. A fault in the sources, or a missing tool, throws
/// std::invalid_argument; a tool that fails for another cause throws std::runtime_error.
namespace crosspoint::designs {

struct module_outline {
    /// The design as plain Verilog, for any tool: VHDL is translated, and a top with interface
    /// ports is wrapped. The files that we generate are in the cache.
    rtl_sources verilog;
    std::vector<port> ports;  ///< Those not made of bits, such as reals, are left out.
    assignments parameters;   ///< Those of the top that are whole numbers, in decimal.
};

/// Reads the design, without the time that compiling it takes.
module_outline outline_design(const rtl_sources& sources);

/// A design as a loaded shared object with the interface that glue.hpp describes.
struct compiled_design : module_outline {
    support::shared_object library;
    invocation call;
    bool was_cached = false;
};

/// Compiles the design, unless the cache has it. The cache goes by the content of every file that
/// the tools read, the parameters and defines, and the tools themselves.
compiled_design compile_design(const rtl_sources& sources);

}  // namespace crosspoint::designs
