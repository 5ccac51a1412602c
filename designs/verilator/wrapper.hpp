#pragma once

#include "designs/verilator/build.hpp"
#include "designs/verilator/module_header.hpp"
#include "designs/verilator/netlist.hpp"

/// A module of plain vectors around a top whose ports are interfaces or unpacked structs.
namespace crosspoint::designs {

/// The design under a top that only gives it its interfaces, so that its types can be read.
rtl_sources probe_of(const rtl_sources& sources, const module_header& header);

/// `units` are those of the probe, or of the design itself if it has no interfaces.
module_outline wrap(const rtl_sources& sources, const std::vector<interface_port>& interfaces,
                    const netlist& units);

}  // namespace crosspoint::designs
