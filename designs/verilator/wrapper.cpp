#include "designs/verilator/wrapper.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "designs/file/tokens.hpp"
#include "designs/verilator/cache.hpp"

namespace crosspoint::designs {
namespace {

constexpr const char* wrapper_module = "crosspoint_wrapper";
constexpr const char* wrapped_instance = "crosspoint_wrapped";

/// "#(.W(8))", from the parameters whose names start with one of `prefixes` and have no further
/// dot.
std::string overrides(const assignments& parameters, const std::vector<std::string>& prefixes) {
    std::map<std::string, std::string> values;
    for (const std::string& prefix : prefixes) {
        for (const auto& [name, value] : parameters) {
            if (name.starts_with(prefix) && name.find('.', prefix.size()) == std::string::npos) {
                values[name.substr(prefix.size())] = value;
            }
        }
    }
    std::string text;
    for (const auto& [name, value] : values) {
        text += fmt::format("{}.{}({})", text.empty() ? "#(" : ", ", name, value);
    }
    return text.empty() ? text : text + ") ";
}

/// Parameters may be given for every interface of a type, and for one port.
std::string type_with_overrides(const rtl_sources& sources, const interface_port& each) {
    return fmt::format("{} {}", each.type,
                       overrides(sources.parameters, {each.type + '.', each.name + '.'}));
}

rtl_sources with_top(rtl_sources sources, const std::string& text) {
    sources.files.push_back(keep_generated(fmt::format("{}.sv", wrapper_module), text));
    sources.top = wrapper_module;
    return sources;
}

/// One member in all elements of the arrays around it.
struct leaf {
    std::string path;  ///< ".req"
    shape type;
    std::vector<std::string> selects;  ///< "[0].req" and so on, least significant first.
};

std::vector<leaf> leaves_of(const shape& type) {
    if (type.packed) return {{"", type, {""}}};
    std::vector<leaf> leaves;
    for (const shape& part : type.parts) {
        for (leaf& inner : leaves_of(part)) {
            const bool is_array = type.is == shape::form::array;
            leaf outer{is_array ? inner.path : '.' + part.name + inner.path, type, {}};
            outer.type.parts = {inner.type};
            for (std::size_t rank = 0; rank < (is_array ? type.size() : 1); ++rank) {
                const std::string step =
                    is_array ? fmt::format("[{}]", type.lowest() + static_cast<std::int64_t>(rank))
                             : '.' + part.name;
                for (const std::string& rest : inner.selects) outer.selects.push_back(step + rest);
            }
            leaves.push_back(std::move(outer));
        }
    }
    return leaves;
}

/// What is inside the unpacked dimensions of `type`, which are added to `ranges`.
template <class Shape>
Shape& element_of(Shape& type, std::string& ranges) {
    if (type.is != shape::form::array || type.packed) return type;
    ranges += fmt::format("[{}:{}]", type.left, type.right);
    return element_of(type.parts.front(), ranges);
}

shape record_of(const std::string& name, shape field) {
    field.name = name;
    return {.is = shape::form::record, .packed = false, .parts = {std::move(field)}};
}

class wrapper_writer {
public:
    wrapper_writer(const rtl_sources& sources, const unit& top) : sources_(sources), top_(top) {}

    void add_plain(const net& each, const shape& type) {
        std::string ranges;
        const shape& element = element_of(type, ranges);
        std::string name =
            element.packed ? fmt::format("logic [{}:0]", element.width() - 1) : element.name;
        if (name.starts_with("$unit::")) name.erase(0, name.find("::") + 2);
        declarations_ += fmt::format("  {} \\{} {};\n", name, each.name, ranges);
        expose(each.name, type, each.direction == "input");
    }

    void add_interface(const interface_port& link, const shape& array, const unit& definition) {
        std::vector<std::string> connections;
        for (const net& member : definition.nets) {
            if (!member.type || member.type->width() == 0) continue;
            if (member.direction == "input") {
                connections.push_back(
                    fmt::format(".{}({})", member.name, source_of(link, member, *member.type)));
                continue;
            }
            shape type = array;
            std::string ignored;
            element_of(type, ignored) = record_of(member.name, *member.type);
            expose(link.name, type, is_driven(link, member.name, definition));
        }
        std::string ranges;
        element_of(array, ranges);
        declarations_ += fmt::format("  {}{} {}({});\n", type_with_overrides(sources_, link),
                                     link.name, ranges, fmt::join(connections, ", "));
    }

    module_outline finish(const std::vector<std::string>& connected) {
        std::vector<std::string> header, connections;
        for (const port& each : ports_) {
            header.push_back(fmt::format("{} logic [{}:0] {}", each.is_input ? "input" : "output",
                                         each.width() - 1, each.verilog_name));
        }
        for (const std::string& name : connected) {
            connections.push_back(fmt::format(".\\{0} (\\{0} )", name));
        }
        rtl_sources verilog = with_top(
            sources_, fmt::format("module {} (\n    {}\n);\n{}{}  {} {}{} ({});\nendmodule\n",
                                  wrapper_module, fmt::join(header, ",\n    "), declarations_,
                                  assignments_, sources_.top, overrides(sources_.parameters, {""}),
                                  wrapped_instance, fmt::join(connections, ", ")));
        verilog.parameters.clear();
        return {std::move(verilog), std::move(ports_), top_.parameters};
    }

private:
    const port& add_port(const std::string& name, shape type, bool is_input) {
        const std::string own = fmt::format("crosspoint_w{}", ports_.size());
        const std::size_t width = type.width();
        return ports_.emplace_back(
            port{name, own, own, is_input, false, std::move(type), 1, width});
    }

    void expose(const std::string& name, const shape& type, bool is_input) {
        for (const leaf& each : leaves_of(type)) {
            const port& outer = add_port(name + each.path, each.type, is_input);
            const std::size_t width = outer.width() / each.selects.size();
            for (std::size_t rank = 0; rank < each.selects.size(); ++rank) {
                const std::string ours =
                    fmt::format("{}[{}+:{}]", outer.verilog_name, rank * width, width);
                const std::string theirs = fmt::format("\\{} {}", name, each.selects[rank]);
                assignments_ += fmt::format("  assign {} = {};\n", is_input ? theirs : ours,
                                            is_input ? ours : theirs);
            }
        }
    }

    /// An interface's own input is the top's input of that name, or else one for its whole array.
    std::string source_of(const interface_port& link, const net& input, const shape& type) {
        const bool is_shared = std::any_of(
            top_.nets.begin(), top_.nets.end(),
            [&](const net& each) { return each.name == input.name && each.direction == "input"; });
        if (is_shared) return input.name;
        return add_port(link.name + '.' + input.name, record_of(input.name, type), true)
            .verilog_name;
    }

    [[nodiscard]] bool is_driven(const interface_port& link, const std::string& member,
                                 const unit& definition) const {
        const std::string path = link.name + '.' + member;
        const auto modport = definition.modports.find(link.modport);
        if (modport != definition.modports.end()) {
            return modport->second.contains(member) && modport->second.at(member) == "input";
        }
        return std::any_of(
            sources_.driven_members.begin(), sources_.driven_members.end(),
            [&](const std::string& each) { return each == path || each.starts_with(path + '.'); });
    }

    const rtl_sources& sources_;
    const unit& top_;
    std::vector<port> ports_;
    std::string declarations_, assignments_;
};

/// Some versions have split an array of instances into "c[0]" and so on.
const unit& unit_of(const netlist& units, const std::string& instance) {
    for (const auto& [name, place] : units.at(0).instances) {
        if (name == instance || name.starts_with(instance + '[')) return units[place];
    }
    throw std::runtime_error("Verilator's netlist lacks the instance " + instance);
}

}  // namespace

rtl_sources probe_of(const rtl_sources& sources, const module_header& header) {
    std::string text = fmt::format("module {} {} ();\n", wrapper_module, header.preamble);
    std::vector<std::string> connections;
    for (const interface_port& each : header.interfaces) {
        text += fmt::format("  {}{} {}();\n", type_with_overrides(sources, each), each.name,
                            each.dimensions);
        connections.push_back(fmt::format(".{0}({0})", each.name));
    }
    rtl_sources probe =
        with_top(sources, text + fmt::format("  {} {}{} ({});\nendmodule\n", sources.top,
                                             overrides(sources.parameters, {""}), wrapped_instance,
                                             fmt::join(connections, ", ")));
    // The probe has the parameters of the header, which the dimensions may need.
    const auto declared = tokens_of(header.preamble, language::preprocessed_verilog);
    std::erase_if(probe.parameters, [&](const auto& parameter) {
        const std::size_t dot = parameter.first.find('.');
        const std::string owner = parameter.first.substr(0, dot);
        if (dot != std::string::npos &&
            std::none_of(header.interfaces.begin(), header.interfaces.end(), [&](const auto& each) {
                return each.name == owner || each.type == owner;
            })) {
            throw std::invalid_argument(fmt::format("parameters.{}: {} has no interface {}",
                                                    parameter.first, sources.top, owner));
        }
        return std::count(declared.begin(), declared.end(), parameter.first) == 0;
    });
    return probe;
}

module_outline wrap(const rtl_sources& sources, const std::vector<interface_port>& interfaces,
                    const netlist& units) {
    const unit& top = interfaces.empty() ? units.at(0) : unit_of(units, wrapped_instance);
    wrapper_writer writer{sources, top};
    std::vector<std::string> connected;
    for (const net& each : top.nets) {
        if (each.direction.empty() || !each.type || each.type->width() == 0) continue;
        writer.add_plain(each, *each.type);
        connected.push_back(each.name);
    }
    for (const interface_port& link : interfaces) {
        for (const net& each : top.nets) {
            if (each.name != link.name || !each.type) continue;
            writer.add_interface(link, *each.type, unit_of(units, link.name));
            connected.push_back(each.name);
        }
    }
    return writer.finish(connected);
}

}  // namespace crosspoint::designs
