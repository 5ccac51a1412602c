#pragma once

#include <string>
#include <string_view>
#include <vector>

/// The little that we read of Verilog ourselves: a module with interface ports cannot be a top, so
/// its header must tell how to instantiate it before Verilator can tell the rest.
namespace crosspoint::designs {

struct interface_port {
    std::string name, type;
    std::string modport{};     ///< Or empty.
    std::string dimensions{};  ///< As written, in terms of the module's parameters.
};

struct module_header {
    std::string preamble;  ///< Its imports and its list of parameters, as written.
    std::vector<interface_port> interfaces;
};

/// From preprocessed text. Throws std::invalid_argument if it declares no interface port by name.
module_header read_header(std::string_view text, const std::string& module);

}  // namespace crosspoint::designs
