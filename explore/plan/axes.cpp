#include "explore/plan/axes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <stdexcept>

#include "explore/plan/values.hpp"
#include "support/text/fields.hpp"
#include "support/text/unicode.hpp"
#include "tb/scenario/catalogue.hpp"
#include "tb/scenario/units.hpp"

namespace crosspoint::explore {
namespace {

using entry = tb::settings::entry;
using tb::has_type;
using tb::names_a_file;

bool is_file(const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::is_regular_file(path, ignored);
}

std::vector<std::string> items_of(const std::string& key, const entry& written,
                                  const std::set<std::string>& sizes) {
    const std::string& text = written.text;
    if (has_type(key, tb::key_type::text)) return {text};
    if (names_a_file(key)) {
        return is_file(written.folder / text) ? std::vector{text} : support::split_list(text);
    }
    std::vector<std::string> items = support::split_list(text);
    if (has_type(key, tb::key_type::reals)) {
        const bool is_by_class = key == "class-shares" || key == "class-weights";
        if (text.find(';') != std::string::npos) {
            items = support::split_list(text, ';');
        } else if (text.find(':') == std::string::npos &&
                   (is_by_class || sizes.contains(std::to_string(items.size())))) {
            return {text};
        }
    }
    return items;
}

// By the first declaration that takes it. Whether that one applies shows at each point.
std::string canonical(const std::vector<const tb::key*>& declarations, const entry& item) {
    std::string problem;
    for (const tb::key* declared : declarations) {
        if (tb::depends_on_scale(*declared, item.text)) return item.text;
        try {
            const tb::scenario::value value = declared->parse(item);
            return std::holds_alternative<std::monostate>(value) ? item.text : tb::to_text(value);
        } catch (const std::invalid_argument& refused) {
            if (problem.empty()) problem = refused.what();
        }
    }
    throw std::invalid_argument(problem);
}

std::vector<std::string> values_of(const std::string& key, const entry& written,
                                   const std::set<std::string>& sizes) {
    const bool is_path = names_a_file(key);
    const bool takes_ranges =
        !is_path && !has_type(key, tb::key_type::text) && !has_type(key, tb::key_type::choice);
    const std::vector<const tb::key*> declarations = tb::declarations_of(key);
    std::vector<std::string> values;
    for (const std::string& item : items_of(key, written, sizes)) {
        const bool is_range = takes_ranges && item.find(':') != std::string::npos;
        for (std::string& text : is_range ? expand_range(item) : std::vector{item}) {
            values.push_back(canonical(declarations, {std::move(text), {}, written.folder}));
        }
        if (is_path && !is_file(values.back())) {
            throw std::invalid_argument("must be a file that each point can read, and there is " +
                                        ("none at " + support::in_quotes(values.back())));
        }
        if (values.size() > most_points) {
            throw std::invalid_argument(
                fmt::format("has too many values; a sweep has at most {} points", most_points));
        }
    }
    return values;
}

}  // namespace

void refuse_key(std::string_view key, const std::string& origin, std::string_view problem) {
    throw std::invalid_argument(
        fmt::format("{}{}`{}` {}", origin, origin.empty() ? "" : ": ", key, problem));
}

std::vector<axis> read_axes(const tb::settings& written) {
    for (const auto& [key, given] : written.entries()) {
        // A scenario refuses an unknown key before all else, and suggests a known one.
        if (tb::declarations_of(key).empty()) const tb::scenario refused(written);
    }
    std::set<std::string> sizes;  // Of the switch's two sides, where they are not swept.
    if (!written.entries().contains("ports"))
        sizes = {tb::declarations_of("ports").front()->fallback};
    std::vector<axis> axes;
    for (const std::string& key : tb::key_names()) {
        const auto given = written.entries().find(key);
        if (given == written.entries().end()) continue;
        try {
            axes.push_back({key, values_of(key, given->second, sizes), given->second.origin});
        } catch (const std::invalid_argument& problem) {
            refuse_key(key, given->second.origin, problem.what());
        }
        const std::vector<std::string>& values = axes.back().values;
        if ((key == "ports" || key == "outputs") && values.size() == 1)
            sizes.insert(values.front());
    }
    return axes;
}

}  // namespace crosspoint::explore
