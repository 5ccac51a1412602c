#include <crosspoint/tb/scenario.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "support/text/unicode.hpp"
#include "tb/scenario/catalogue.hpp"
#include "tb/scenario/derived_values.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/scenario/own_switch.hpp"
#include "tb/scenario/units.hpp"

namespace crosspoint::tb {
namespace {

std::string located(const settings::entry& written, const std::string& message) {
    return written.origin.empty() ? message : written.origin + ": " + message;
}

std::string sweep_hint(const key& declared, const settings& written) {
    const auto entry = written.entries().find(declared.name);
    if (entry == written.entries().end() || declared.type == key_type::text) return {};
    const std::string& text = entry->second.text;
    const bool is_several =
        text.find_first_of(declared.type == key_type::reals ? ":;" : ":,") != std::string::npos;
    return is_several ? " (only `sweep` takes lists and ranges; the decimal mark is a point)" : "";
}

// Why the declaration that comes closest to applying does not.
std::string obstacle(const std::vector<const key*>& declarations, const scenario& subject) {
    const condition* deepest = nullptr;
    std::ptrdiff_t depth = -1;
    for (const key* declared : declarations) {
        const auto& when = declared->when;
        const auto failed = std::find_if(
            when.begin(), when.end(), [&](const condition& rule) { return !rule.holds(subject); });
        if (failed != when.end() && failed - when.begin() > depth) {
            depth = failed - when.begin();
            deepest = &*failed;
        }
    }
    if (deepest == nullptr) return "here";
    for (const auto& [name, value] : subject.values()) {
        if (name == deepest->key && subject.has(name)) {
            return fmt::format("with {} = {}", name, to_text(value));
        }
    }
    return "without " + deepest->key;
}

}  // namespace

settings::settings(std::initializer_list<std::pair<std::string, std::string>> values) {
    for (const auto& [key, text] : values) set(key, text);
}

settings& settings::set(const std::string& key, std::string text) {
    return set(key, entry{std::move(text), {}, {}});
}

settings& settings::set(const std::string& key, entry value) {
    entries_[key] = std::move(value);
    return *this;
}

settings& settings::erase(const std::string& key) {
    entries_.erase(key);
    return *this;
}

void check_keys(settings written) {
    [[maybe_unused]] const scenario resolved(std::move(written), scenario::keys_only{});
}

scenario::scenario(settings written) : scenario(std::move(written), keys_only{}) {
    for (const auto validate : {fabric_of(*this).validate, traffic_of(*this).validate}) {
        if (validate != nullptr) validate(*this);
    }
}

scenario::scenario(settings written, keys_only /*tag*/)
    : written_(std::move(written)), derived_(std::make_shared<derived_values>()) {
    for (const auto& [name, entry] : written_.entries()) {
        if (!declarations_of(name).empty()) continue;
        throw std::invalid_argument(located(
            entry, "unknown key " + support::in_quotes(name) + suggestion(name, key_names())));
    }
    const settings implied = implied_by_switch_file(written_);
    const auto resolve = [&](const key& declared) -> value {
        const auto entry = written_.entries().find(declared.name);
        if (entry != written_.entries().end()) {
            const auto& [text, origin, folder] = entry->second;
            return declared.parse({in_own_unit(declared, text, *this), origin, folder});
        }
        if (implied.entries().contains(declared.name)) {
            return declared.parse(implied.entries().at(declared.name));
        }
        if (declared.required) {
            const key* const only = &declared;
            throw std::invalid_argument("is required when " + describe_conditions({&only, 1}));
        }
        if (!declared.fallback_key.empty()) return *find(declared.fallback_key);
        return declared.fallback.empty() ? value{} : declared.parse({declared.fallback, {}, {}});
    };
    for (const key& declared : key_declarations()) {
        if (find(declared.name) != nullptr || !declared.applies(*this)) continue;
        try {
            values_.emplace_back(declared.name, resolve(declared));
        } catch (const std::invalid_argument& problem) {
            refuse(declared.name, problem.what() + sweep_hint(declared, written_));
        }
    }
    for (const auto& [name, entry] : written_.entries()) {
        if (find(name) != nullptr) continue;
        const std::vector<const key*> declarations = declarations_of(name);
        const std::string reason = reason_for_declining(*this, name);
        const std::string problem =
            fmt::format("`{}` does not apply {}{}", name, obstacle(declarations, *this),
                        reason.empty() ? "; it applies when " + describe_conditions(declarations)
                                       : ": " + reason);
        throw inapplicable_key(name, located(entry, problem));
    }
}

const scenario::value* scenario::find(std::string_view key) const {
    for (const auto& [name, resolved] : values_) {
        if (name == key) return &resolved;
    }
    return nullptr;
}

template <class Type>
const Type& scenario::get(std::string_view key) const {
    if (const Type* typed = std::get_if<Type>(find(key))) return *typed;
    throw std::logic_error(fmt::format("the scenario has no value of that type for `{}`", key));
}

bool scenario::has(std::string_view key) const {
    const value* found = find(key);
    return found != nullptr && !std::holds_alternative<std::monostate>(*found);
}

bool scenario::is(std::string_view key, std::string_view choice) const {
    if (const auto* word = std::get_if<std::string>(find(key))) return *word == choice;
    return has(key) && to_text(*find(key)) == choice;
}

std::int64_t scenario::integer(std::string_view key) const {
    return get<std::int64_t>(key);
}

unsigned scenario::count(std::string_view key) const {
    return static_cast<unsigned>(integer(key));
}

double scenario::real(std::string_view key) const {
    return get<double>(key);
}

const std::string& scenario::text(std::string_view key) const {
    return get<std::string>(key);
}

const std::vector<double>& scenario::reals(std::string_view key) const {
    return get<std::vector<double>>(key);
}

std::optional<std::int64_t> scenario::optional_integer(std::string_view key) const {
    return has(key) ? std::optional(integer(key)) : std::nullopt;
}

void scenario::refuse(std::string_view key, std::string_view problem) const {
    const std::string message = fmt::format("`{}` {}", key, problem);
    const auto entry = written_.entries().find(key);
    throw std::invalid_argument(given(key) ? located(entry->second, message) : message);
}

std::string to_text(const scenario::value& value) {
    return std::visit(
        []<class Type>(const Type& typed) -> std::string {
            if constexpr (std::is_same_v<Type, std::monostate>) {
                return {};
            } else if constexpr (std::is_same_v<Type, std::vector<double>>) {
                return fmt::format("{}", fmt::join(typed, ","));
            } else {
                return fmt::format("{}", typed);
            }
        },
        value);
}

}  // namespace crosspoint::tb
