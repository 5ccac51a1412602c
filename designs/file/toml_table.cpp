#include "designs/file/toml_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/text/toml_file.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

toml_value convert(const toml::node& node, const std::string& file, const std::string& dotted) {
    toml_value value;
    value.origin =
        dotted.empty() ? file : fmt::format("{}:{}: {}", file, node.source().begin.line, dotted);
    if (const auto* table = node.as_table()) {
        value.content = toml_value::table{};
        for (const auto& [key, child] : *table) {
            const std::string name{key.str()};
            const std::string path = dotted.empty() ? name : fmt::format("{}.{}", dotted, name);
            value.children.push_back(convert(child, file, path));
            value.children.back().key = name;
        }
    } else if (const auto* array = node.as_array()) {
        value.content = toml_value::list{};
        for (const toml::node& child : *array) {
            value.children.push_back(convert(child, file, dotted));
        }
    } else if (const auto* flag = node.as_boolean()) {
        value.content = flag->get();
    } else if (const auto* whole = node.as_integer()) {
        value.content = whole->get();
    } else if (const auto* real = node.as_floating_point()) {
        value.content = real->get();
    } else if (const auto* text = node.as_string()) {
        value.content = text->get();
    }
    return value;
}

}  // namespace

std::invalid_argument toml_value::error(std::string_view problem) const {
    return std::invalid_argument(fmt::format("{}: {}", origin, problem));
}

bool toml_value::boolean() const {
    if (as<bool>() == nullptr) throw error("must be true or false");
    return *as<bool>();
}

std::int64_t toml_value::integer(std::int64_t least, std::int64_t most) const {
    const auto* value = as<std::int64_t>();
    if (value == nullptr || *value < least || *value > most) {
        throw error(fmt::format("must be a whole number from {} to {}", least, most));
    }
    return *value;
}

const std::string& toml_value::text() const {
    const auto* value = as<std::string>();
    if (value == nullptr) throw error("must be text in quotes");
    if (value->find('\0') != std::string::npos) throw error("holds a null character");
    return *value;
}

fs::path toml_value::existing_path(const fs::path& folder, fs::file_type type) const {
    fs::path path = folder / text();
    std::error_code ignored;
    if (fs::status(path, ignored).type() == type) return path;
    throw error(fmt::format("there is no {} {}",
                            type == fs::file_type::directory ? "folder" : "file", path.string()));
}

std::size_t toml_value::one_of(const std::vector<std::string_view>& words) const {
    const auto found = std::find(words.begin(), words.end(), text());
    if (found == words.end()) {
        throw error(
            fmt::format("{} is none of {}", support::in_quotes(text()), fmt::join(words, ", ")));
    }
    return found - words.begin();
}

std::vector<toml_value> toml_value::elements() const {
    return as<list>() != nullptr ? children : std::vector{*this};
}

std::vector<std::uint64_t> toml_value::numbers(std::size_t count, std::int64_t least,
                                               std::int64_t most) const {
    std::vector<std::uint64_t> all;
    for (const toml_value& each : elements()) all.push_back(each.integer(least, most));
    if (all.size() != count) throw error(fmt::format("needs {} numbers, one for each port", count));
    return all;
}

const std::vector<toml_value>& toml_value::entries() const {
    if (as<table>() == nullptr) throw error("must be a table");
    return children;
}

const toml_value* toml_value::find(std::string_view name) const {
    for (const toml_value& entry : entries()) {
        if (entry.key == name) return &entry;
    }
    return nullptr;
}

const toml_value& toml_value::require(std::string_view name, std::string_view meaning) const {
    const toml_value* entry = find(name);
    if (entry == nullptr) throw error(fmt::format("`{}` is missing: {}", name, meaning));
    return *entry;
}

unsigned toml_value::number_or(std::string_view name, std::int64_t least, std::int64_t most,
                               unsigned otherwise) const {
    const toml_value* entry = find(name);
    return entry != nullptr ? static_cast<unsigned>(entry->integer(least, most)) : otherwise;
}

void toml_value::allow_only(const std::vector<std::string_view>& names) const {
    for (const toml_value& entry : entries()) {
        if (std::find(names.begin(), names.end(), entry.key) == names.end()) {
            throw entry.error(fmt::format("unknown key; the keys are {}", fmt::join(names, ", ")));
        }
    }
}

toml_value read_toml(const std::string& path) {
    return convert(support::read_toml_file(path), path, "");
}

}  // namespace crosspoint::designs
