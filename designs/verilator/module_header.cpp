#include "designs/verilator/module_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <set>
#include <span>
#include <stdexcept>

#include "designs/file/tokens.hpp"

namespace crosspoint::designs {
namespace {

using token_span = std::span<const std::string_view>;

std::string text_of(token_span tokens) {
    if (tokens.empty()) return "";
    return {tokens.front().data(), tokens.back().data() + tokens.back().size()};
}

/// The place of the first of `marks` outside all brackets, or the end.
std::size_t next_outside(token_span tokens, std::size_t from, std::string_view marks) {
    for (int depth = 0; from < tokens.size(); ++from) {
        const char each = tokens[from][0];
        if (depth == 0 && marks.find(each) != std::string_view::npos) break;
        depth += each == '(' || each == '[' || each == '{' ? 1 : 0;
        depth -= each == ')' || each == ']' || each == '}' ? 1 : 0;
    }
    return std::min(from, tokens.size());
}

/// "link.arb c[3]", "link c" where `link` is no known type, or "d" after one of these.
std::optional<interface_port> interface_in(token_span item, const interface_port* previous,
                                           const std::set<std::string_view>& data_types) {
    const std::size_t end = next_outside(item, 0, "[=");
    const std::string dimensions = text_of(item.subspan(end));
    if (end == 1 && previous != nullptr) {
        return interface_port{std::string{item[0]}, previous->type, previous->modport, dimensions};
    }
    if (end == 4 && item[1] == ".") {
        return interface_port{std::string{item[3]}, std::string{item[0]}, std::string{item[2]},
                              dimensions};
    }
    if (end != 2 || data_types.contains(item[0]) || !is_verilog_name(item[1])) return std::nullopt;
    return interface_port{std::string{item[1]}, std::string{item[0]}, "", dimensions};
}

/// The words that may start a port of two words which is no interface.
std::set<std::string_view> data_types_in(token_span tokens) {
    std::set<std::string_view> types{"input", "output", "inout", "ref", "logic",   "wire",
                                     "reg",   "bit",    "byte",  "int", "integer", "var"};
    for (std::size_t at = 0; at + 1 < tokens.size(); ++at) {
        if (tokens[at] == "type") types.insert(tokens[at + 1]);
        if (tokens[at] == "typedef") types.insert(tokens[next_outside(tokens, at, ";") - 1]);
    }
    return types;
}

}  // namespace

module_header read_header(std::string_view text, const std::string& module) {
    const std::vector<std::string_view> all = tokens_of(text, language::preprocessed_verilog);
    const token_span tokens{all};
    const auto name = std::adjacent_find(all.begin(), all.end(), [&](auto first, auto second) {
        return (first == "module" || first == "automatic" || first == "static") && second == module;
    });
    const std::size_t start = std::min<std::size_t>(name - all.begin() + 2, all.size());
    std::size_t open = next_outside(tokens, start, "(");
    if (open < all.size() && all[open - 1] == "#") {
        open = next_outside(tokens, next_outside(tokens, open + 1, ")") + 1, "(");
    }
    module_header header{text_of(tokens.subspan(start, open - start)), {}};
    const std::set<std::string_view> data_types = data_types_in(tokens);
    bool follows_interface = false;
    for (std::size_t at = open; at < all.size() && all[at] != ")";) {
        const std::size_t end = next_outside(tokens, at + 1, ",)");
        const std::optional<interface_port> found =
            interface_in(tokens.subspan(at + 1, end - at - 1),
                         follows_interface ? &header.interfaces.back() : nullptr, data_types);
        follows_interface = found.has_value();
        if (found) header.interfaces.push_back(*found);
        at = end;
    }
    if (header.interfaces.empty() ||
        std::any_of(header.interfaces.begin(), header.interfaces.end(),
                    [](const interface_port& each) { return each.type == "interface"; })) {
        throw std::invalid_argument(
            fmt::format("{} has interface ports, so it must be in `files`, and its header must "
                        "name the type of each, as in `link.arb c[3]`",
                        module));
    }
    return header;
}

}  // namespace crosspoint::designs
