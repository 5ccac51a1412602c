#include "designs/verilator/module_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <optional>
#include <set>
#include <span>
#include <stdexcept>

namespace crosspoint::designs {
namespace {

bool is_name_character(char each) {
    return std::isalnum(static_cast<unsigned char>(each)) != 0 || each == '_' || each == '$';
}

/// Views into `text`, so that the text between two of them can be had as it was written.
std::vector<std::string_view> tokens_of(std::string_view text) {
    std::vector<std::string_view> tokens;
    const auto past = [&](std::string_view mark, std::size_t from) {
        const std::size_t at = text.find(mark, from);
        return at == std::string_view::npos ? text.size() : at + mark.size();
    };
    for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
        const std::string_view rest = text.substr(at);
        end = at + 1;
        if (rest.starts_with("//") || rest.starts_with('`')) {
            end = past("\n", at);
        } else if (rest.starts_with("/*")) {
            end = past("*/", at + 2);
        } else if (rest.starts_with("(*") && !rest.starts_with("(*)")) {
            end = past("*)", at + 2);
        } else if (rest[0] == '"') {
            while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
            tokens.push_back(text.substr(at, ++end - at));
        } else if (std::isspace(static_cast<unsigned char>(rest[0])) == 0) {
            while (is_name_character(rest[0]) && end < text.size() &&
                   is_name_character(text[end])) {
                ++end;
            }
            tokens.push_back(text.substr(at, end - at));
        }
    }
    return tokens;
}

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

bool is_verilog_name(std::string_view word) {
    return !word.empty() && std::isdigit(static_cast<unsigned char>(word[0])) == 0 &&
           word[0] != '$' && std::all_of(word.begin(), word.end(), is_name_character);
}

std::vector<std::string> verilog_words(std::string_view text) {
    const std::vector<std::string_view> tokens = tokens_of(text);
    return {tokens.begin(), tokens.end()};
}

module_header read_header(std::string_view text, const std::string& module) {
    const std::vector<std::string_view> all = tokens_of(text);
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
                        "name the type of "
                        "each, as in `link.arb c[3]`",
                        module));
    }
    return header;
}

}  // namespace crosspoint::designs
