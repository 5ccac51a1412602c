#include <nlohmann/json.hpp>

#include "designs/verilator/netlist.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

using nlohmann::json;
/// Nodes refer to each other by their "addr".
using json_types = std::map<std::string, const json*>;

void index_types(const json& node, json_types& types) {
    if (node.is_object() && node.value("type", "").ends_with("DTYPE")) {
        types[node.at("addr").get<std::string>()] = &node;
    }
    if (!node.is_structured()) return;
    for (const json& child : node) index_types(child, types);
}

const json& children(const json& node, const char* name) {
    static const json none = json::array();
    return node.contains(name) ? node[name] : none;
}

/// "[3:0]" or "3:0".
std::pair<std::int64_t, std::int64_t> json_range(const std::string& text) {
    return {std::stoll(text.substr(text.starts_with('[') ? 1 : 0)),
            std::stoll(text.substr(text.find(':') + 1))};
}

std::optional<shape> json_shape(const json_types& types, const std::string& address);

std::optional<shape> json_record(const json_types& types, const json& type, shape::form form) {
    shape record{.is = form, .name = type.value("name", ""), .packed = type.value("packed", false)};
    for (const json& field : children(type, "membersp")) {
        const std::optional<shape> part = json_shape(types, field.at("dtypep"));
        if (!part) return std::nullopt;
        record.parts.emplace_back(*part).name = field.at("name");
    }
    return record;
}

std::optional<shape> json_shape(const json_types& types, const std::string& address) {
    const auto found = types.find(address);
    if (found == types.end()) return std::nullopt;
    const json& type = *found->second;
    const std::string tag = type.at("type");
    if (tag == "BASICDTYPE") {
        if (!is_integral(type.value("keyword", ""))) return std::nullopt;
        const auto [left, right] = json_range(type.value("range", "0:0"));
        return vector_of_bits(left, right);
    }
    if (tag == "STRUCTDTYPE") return json_record(types, type, shape::form::record);
    if (tag == "UNIONDTYPE") return json_record(types, type, shape::form::overlay);
    if (tag == "IFACEREFDTYPE") return shape{shape::form::record};
    std::string next = type.value("refDTypep", "UNLINKED");
    if (next == "UNLINKED") next = type.value("dtypep", "");
    std::optional<shape> inner = next == address ? std::nullopt : json_shape(types, next);
    if (!inner || !tag.ends_with("PACKARRAYDTYPE")) {
        return tag == "REFDTYPE" || tag == "ENUMDTYPE" || tag == "PARAMTYPEDTYPE" ||
                       tag == "CONSTDTYPE"
                   ? inner
                   : std::nullopt;
    }
    const auto [left, right] = json_range(type.at("declRange"));
    return shape{shape::form::array, "", left, right, tag == "PACKARRAYDTYPE", {*inner}};
}

void add_variable(const json& item, const json_types& types, unit& to) {
    const std::string name = item.at("name");
    const std::string role = item.value("varType", "");
    if (role == "GPARAM") {
        for (const json& constant : children(item, "valuep")) {
            if (const auto value = value_of_literal(constant.value("name", ""))) {
                to.parameters.emplace_back(name, std::to_string(*value));
            }
        }
    } else if (role != "LPARAM") {
        const std::string direction = support::lower_case(item.value("direction", "NONE"));
        to.nets.push_back({name, item.value("origName", name), direction == "none" ? "" : direction,
                           json_shape(types, item.value("dtypep", ""))});
    }
}

unit json_unit(const json& module, const json_types& types,
               const std::map<std::string, std::size_t>& places) {
    unit result{module.value("origName", "")};
    for (const json& item : children(module, "stmtsp")) {
        const std::string tag = item.at("type");
        const std::string name = item.value("name", "");
        if (tag == "VAR") add_variable(item, types, result);
        if (tag == "CELL" && places.contains(item.value("modp", ""))) {
            result.instances[name] = places.at(item.value("modp", ""));
        }
        if (tag != "MODPORT") continue;
        for (const json& member : children(item, "varsp")) {
            if (member.at("type") != "MODPORTVARREF") continue;
            result.modports[name][member.value("name", "")] =
                member.at("direction") == "INPUT" ? "input" : "output";
        }
    }
    return result;
}

}  // namespace

netlist read_json_netlist(const std::string& text) {
    const json root = json::parse(text);
    json_types types;
    index_types(root, types);
    std::vector<const json*> modules;
    std::map<std::string, std::size_t> places;
    for (const json& module : root.at("modulesp")) {
        if (module.at("type") != "MODULE" && module.at("type") != "IFACE") continue;
        places[module.at("addr").get<std::string>()] = modules.size();
        modules.push_back(&module);
    }
    netlist units;
    units.reserve(modules.size());
    for (const json* module : modules) units.push_back(json_unit(*module, types, places));
    return units;
}

}  // namespace crosspoint::designs
