#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "designs/file/rtl_module.hpp"
#include "designs/verilator/port_list.hpp"

/// The declarations of an elaborated design, from either form in which Verilator gives them.
namespace crosspoint::designs {

struct net {
    std::string name;
    std::string member{};         ///< In the C++ model.
    std::string direction{};      ///< "input", "output", "inout" or empty.
    std::optional<shape> type{};  ///< Nothing if it is not made of bits.
};

struct unit {
    std::string name;  ///< As it was written, whatever its parameters.
    std::vector<net> nets{};
    assignments parameters{};
    std::map<std::string, std::size_t> instances{};  ///< With the place of each one's unit.
    /// For each modport, its members and their directions.
    std::map<std::string, std::map<std::string, std::string>> modports{};
};

/// Modules and interfaces; the top comes first. A record's `name` is that of its type, unless it is
/// a field.
using netlist = std::vector<unit>;

/// Of `--xml-only`, which does not say whether a struct is packed: all are taken to be.
/// Both throw some std::exception if the text is cut short or of another form.
netlist read_xml_netlist(const std::string& text);
/// Of `--json-only`, from Verilator 5.022 on.
netlist read_json_netlist(const std::string& text);

/// The value of a literal such as 32'sh1f, if it is a whole number of up to 64 bits.
std::optional<std::int64_t> value_of_literal(const std::string& literal);
/// Whether a basic type of that name is made of bits.
bool is_integral(const std::string& keyword);

}  // namespace crosspoint::designs
