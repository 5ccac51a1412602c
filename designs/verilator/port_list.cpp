#include "designs/verilator/port_list.hpp"

#include <algorithm>
#include <bit>
#include <boost/property_tree/ptree.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <cstdint>
#include <iomanip>
#include <map>

namespace crosspoint::designs {
namespace {

using boost::property_tree::ptree;
using type_table = std::map<std::string, const ptree::value_type*>;

std::string attribute(const ptree& element, const std::string& name) {
    return element.get("<xmlattr>." + name, "");
}

dimension between(std::int64_t left, std::int64_t right) {
    return {static_cast<std::size_t>(std::abs(left - right)) + 1, left < right};
}

dimension range_of(const ptree& array) {
    std::vector<std::int64_t> bounds;
    for (const auto& [tag, bound] : array.get_child("range")) {
        if (tag != "const") continue;
        const std::string literal = attribute(bound, "name");  // Such as 32'sh1f.
        bounds.push_back(static_cast<std::int32_t>(
            std::stoull(literal.substr(literal.find('h') + 1), nullptr, 16)));
    }
    return between(bounds.at(0), bounds.at(1));
}

bool add_dimensions(const type_table& types, const std::string& id, port& result);

bool add_aggregate(const type_table& types, const ptree& type, bool is_union, port& result) {
    std::size_t width = 0;
    for (const auto& [tag, field] : type) {
        if (tag != "memberdtype") continue;
        port part;
        if (!add_dimensions(types, attribute(field, "sub_dtype_id"), part)) return false;
        width = is_union ? std::max(width, part.width()) : width + part.width();
    }
    result.packed.push_back({width, false});
    return true;
}

// False for a type that is not made of bits.
bool add_dimensions(const type_table& types, const std::string& id, port& result) {
    const auto found = types.find(id);
    if (found == types.end()) return false;
    const auto& [tag, type] = *found->second;
    if (tag == "basicdtype") {
        const std::string name = attribute(type, "name");
        result.packed.push_back(
            between(type.get("<xmlattr>.left", 0), type.get("<xmlattr>.right", 0)));
        return name != "real" && name != "string" && name != "chandle" && name != "event";
    }
    if (tag == "structdtype" || tag == "uniondtype") {
        return add_aggregate(types, type, tag == "uniondtype", result);
    }
    if (tag == "unpackarraydtype") result.elements *= range_of(type).size;
    if (tag == "packarraydtype") result.packed.push_back(range_of(type));
    return add_dimensions(types, attribute(type, "sub_dtype_id"), result);
}

}  // namespace

std::size_t port::element_width() const {
    std::size_t bits = 1;
    for (const dimension& each : packed) bits *= each.size;
    return bits;
}

std::size_t port::offset_by_significance(std::size_t bit) const {
    // An element lives in an integer of 8, 16, 32 or 64 bits, or else in 32-bit words.
    const std::size_t bits = element_width();
    const std::size_t stride =
        bits <= 64 ? std::max<std::size_t>(8, std::bit_ceil(bits)) : (bits + 31) / 32 * 32;
    return bit / bits * stride + bit % bits;
}

std::size_t port::offset_by_index(std::size_t bit) const {
    std::size_t significance = 0;
    std::size_t scale = 1;
    for (std::size_t inner = packed.size(); inner-- > 0;) {
        const auto& range = packed[inner];
        const std::size_t index = bit % range.size;
        significance += scale * (range.ascending ? range.size - 1 - index : index);
        scale *= range.size;
        bit /= range.size;
    }
    return offset_by_significance(bit * scale + significance);
}

std::vector<port> read_ports(const std::filesystem::path& xml) {
    ptree document;
    boost::property_tree::read_xml(xml.string(), document);
    const ptree& netlist = document.get_child("verilator_xml.netlist");
    type_table types;
    for (const auto& type : netlist.get_child("typetable")) {
        if (const std::string id = attribute(type.second, "id"); !id.empty()) types[id] = &type;
    }
    std::vector<port> ports;
    for (const auto& [tag, variable] : netlist.get_child("module")) {  // The top comes first.
        const std::string direction = attribute(variable, "dir");
        if (tag != "var" || direction.empty()) continue;
        port each;
        each.name = attribute(variable, "name");
        each.member = attribute(variable, "origName");
        each.is_input = direction == "input";
        if (add_dimensions(types, attribute(variable, "dtype_id"), each)) ports.push_back(each);
    }
    return ports;
}

std::ostream& operator<<(std::ostream& out, const port& value) {
    out << std::quoted(value.name) << ' ' << value.is_input << ' ' << value.elements << ' '
        << value.packed.size();
    for (const dimension& each : value.packed) out << ' ' << each.size << ' ' << each.ascending;
    return out << '\n';
}

std::istream& operator>>(std::istream& in, port& value) {
    std::size_t dimensions = 0;
    in >> std::quoted(value.name) >> value.is_input >> value.elements >> dimensions;
    value.packed.clear();
    for (dimension each; dimensions-- > 0 && in >> each.size >> each.ascending;) {
        value.packed.push_back(each);
    }
    return in;
}

}  // namespace crosspoint::designs
