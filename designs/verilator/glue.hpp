#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "designs/verilator/port_list.hpp"

/// The C++ that turns Verilator's output into a shared object with this interface:
///
///     void* crosspoint_create(int power_up, int seed, void** ports);  // Fills `ports`.
///     const char* crosspoint_evaluate(void* model);  // Null, or why the design stopped.
///     void crosspoint_destroy(void* model);
///
/// A design cannot end the process with $finish, $stop or $fatal, and what it prints with $display
/// never reaches standard output. For endless loops, see watchdog.hpp.
namespace crosspoint::designs {

/// The class that Verilator is told to generate.
inline constexpr std::string_view model_class = "Vdesign";

/// Verilator's run-time library with our handlers, which is the same for every design.
std::string runtime_source();

/// One translation unit with all of `generated_files`.
std::string design_source(const std::vector<std::string>& generated_files,
                          const std::vector<port>& ports);

}  // namespace crosspoint::designs
