#include <crosspoint/tb/scenario.hpp>

#include <fmt/core.h>

#include <stdexcept>

#include "support/text/toml_file.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::tb {
namespace {

// Nothing for a table, a date or a nested list.
std::optional<std::string> scalar_text(const toml::node& node) {
    if (const auto* text = node.as_string()) return text->get();
    if (const auto* integer = node.as_integer()) return std::to_string(integer->get());
    if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
    if (const auto* truth = node.as_boolean()) return truth->get() ? "true" : "false";
    return std::nullopt;
}

std::optional<std::string> flag_text(const toml::node& node) {
    const toml::array* list = node.as_array();
    if (list == nullptr) return scalar_text(node);
    std::string joined;
    for (const toml::node& item : *list) {
        const std::optional<std::string> text = scalar_text(item);
        if (!text) return std::nullopt;
        joined += (&item == &list->front() ? "" : ",") + *text;
    }
    return joined;
}

}  // namespace

settings settings::from_file(const std::filesystem::path& toml_file) {
    settings read;
    const toml::table table = support::read_toml_file(toml_file);
    for (const auto& [name, node] : table) {
        const std::string origin =
            fmt::format("{}:{}", toml_file.string(), name.source().begin.line);
        const std::optional<std::string> text = flag_text(node);
        if (!text) {
            throw std::invalid_argument(
                fmt::format("{}: {} must be a number, text or a list; a scenario has no sections{}",
                            origin, support::in_quotes(name.str()),
                            table.contains("top") ? ". Give an arbiter file to `check`" : ""));
        }
        read.set(std::string(name.str()), entry{*text, origin, toml_file.parent_path()});
    }
    return read;
}

}  // namespace crosspoint::tb
