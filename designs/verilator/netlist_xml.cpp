#include <boost/property_tree/ptree.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <sstream>

#include "designs/verilator/netlist.hpp"

namespace crosspoint::designs {
namespace {

using boost::property_tree::ptree;
using xml_types = std::map<std::string, const ptree::value_type*>;

std::string attribute(const ptree& element, const std::string& name) {
    return element.get("<xmlattr>." + name, "");
}

std::optional<shape> xml_shape(const xml_types& types, const std::string& id);

std::optional<shape> xml_record(const xml_types& types, const ptree& type, shape::form form) {
    shape record{.is = form, .name = attribute(type, "name")};
    for (const auto& [tag, field] : type) {
        if (tag != "memberdtype") continue;
        const std::optional<shape> part = xml_shape(types, attribute(field, "sub_dtype_id"));
        if (!part) return std::nullopt;
        record.parts.emplace_back(*part).name = attribute(field, "name");
    }
    return record;
}

std::optional<shape> xml_shape(const xml_types& types, const std::string& id) {
    const auto found = types.find(id);
    if (found == types.end()) return std::nullopt;
    const auto& [tag, type] = *found->second;
    if (tag == "basicdtype") {
        if (!is_integral(attribute(type, "name"))) return std::nullopt;
        return vector_of_bits(type.get("<xmlattr>.left", 0), type.get("<xmlattr>.right", 0));
    }
    if (tag == "structdtype") return xml_record(types, type, shape::form::record);
    if (tag == "uniondtype") return xml_record(types, type, shape::form::overlay);
    // An interface has no bits of its own, but an array of them has a range.
    std::optional<shape> inner = tag == "ifacerefdtype"
                                     ? shape{shape::form::record}
                                     : xml_shape(types, attribute(type, "sub_dtype_id"));
    if (!inner || (tag != "unpackarraydtype" && tag != "packarraydtype")) return inner;
    std::vector<std::int32_t> bounds;
    for (const auto& [kind, bound] : type.get_child("range")) {
        if (kind != "const") continue;
        bounds.push_back(
            static_cast<std::int32_t>(value_of_literal(attribute(bound, "name")).value_or(0)));
    }
    return shape{shape::form::array,      "",      bounds.at(0), bounds.at(1),
                 tag == "packarraydtype", {*inner}};
}

unit xml_unit(const ptree& module, const xml_types& types,
              const std::map<std::string, std::size_t>& places) {
    unit result{attribute(module, "origName")};
    for (const auto& [tag, item] : module) {
        const std::string name = attribute(item, "name");
        if (tag == "instance" && places.contains(attribute(item, "defName"))) {
            result.instances[name] = places.at(attribute(item, "defName"));
        } else if (tag == "modport") {
            for (const auto& [kind, member] : item) {
                if (kind != "modportvarref") continue;
                result.modports[name][attribute(member, "name")] =
                    attribute(member, "direction") == "in" ? "input" : "output";
            }
        } else if (tag == "var" && !attribute(item, "param").empty()) {
            if (const auto value = value_of_literal(item.get("const.<xmlattr>.name", ""))) {
                result.parameters.emplace_back(name, std::to_string(*value));
            }
        } else if (tag == "var" && attribute(item, "localparam").empty()) {
            result.nets.push_back({name, attribute(item, "origName"), attribute(item, "dir"),
                                   xml_shape(types, attribute(item, "dtype_id"))});
        }
    }
    return result;
}

}  // namespace

netlist read_xml_netlist(const std::string& text) {
    ptree document;
    std::istringstream stream{text};
    boost::property_tree::read_xml(stream, document);
    const ptree& root = document.get_child("verilator_xml.netlist");
    xml_types types;
    for (const auto& type : root.get_child("typetable")) {
        if (const std::string id = attribute(type.second, "id"); !id.empty()) types[id] = &type;
    }
    std::vector<const ptree*> modules;
    std::map<std::string, std::size_t> places;
    for (const auto& [tag, module] : root) {
        if (tag != "module" && tag != "iface") continue;
        places[attribute(module, "name")] = modules.size();
        modules.push_back(&module);
    }
    netlist units;
    units.reserve(modules.size());
    for (const ptree* module : modules) units.push_back(xml_unit(*module, types, places));
    return units;
}

}  // namespace crosspoint::designs
