#pragma once

#include <string_view>

#include "designs/file/rtl_module.hpp"
#include "designs/verilator/cache.hpp"
#include "designs/verilator/port_list.hpp"

/// VHDL reaches Verilator as the Verilog that GHDL's synthesis makes of it.
namespace crosspoint::designs {

/// Whether these are what `translate_vhdl` returned.
bool is_translated(const rtl_sources& sources);

/// Text that changes when GHDL or its flags do. Throws std::invalid_argument if it is missing.
std::string translator_identity();

/// One file, with the generics applied. The sources may come in any order, and are read as
/// VHDL-2008, or failing that as VHDL-93. Throws std::invalid_argument with GHDL's errors.
rtl_sources translate_vhdl(const rtl_sources& sources, const build_draft& draft);

/// GHDL makes every port one descending vector. This gives them back their declared ranges.
void restore_vhdl_ports(const rtl_sources& sources, const build_draft& draft,
                        std::vector<port>& ports);

}  // namespace crosspoint::designs
