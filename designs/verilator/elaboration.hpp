#pragma once

#include <string_view>

#include "designs/verilator/build.hpp"
#include "designs/verilator/cache.hpp"

namespace crosspoint::designs {

/// Within a draft, the folder of stand-ins for modules that do not exist.
inline constexpr std::string_view stub_folder = "crosspoint_stubs";

/// Translates and wraps the design as it needs, and has Verilator write its C++ into the draft.
module_outline elaborate(const rtl_sources& sources, const build_draft& draft);

}  // namespace crosspoint::designs
