#include "tb/scenario/key.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <stdexcept>

#include "support/text/fields.hpp"
#include "support/text/unicode.hpp"
#include "tb/scenario/units.hpp"

namespace crosspoint::tb {
namespace {

template <class Number>
std::optional<Number> read_number(std::string_view text) {
    text = support::trimmed(text);
    if (text.starts_with('+')) text.remove_prefix(1);
    Number number{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
    return number;
}

[[noreturn]] void refuse(const key& declared, std::string_view text, std::string_view hint = {}) {
    throw std::invalid_argument(fmt::format("must be {}, not {}{}", declared.describe_values(),
                                            support::in_quotes(text), hint));
}

std::string unit_hint(const key& declared) {
    switch (dimension_of(declared)) {
        case support::dimension::bytes:
            return "; a size is written like 1500B, 64KiB, 2MB or 8Mbit";
        case support::dimension::seconds:
            return "; a time is written like 500ns, 2us or 1ms";
        case support::dimension::bit_rate:
            return "; a rate is written like 25G or 100Gb/s";
        case support::dimension::none:
            break;
    }
    return declared.unit.empty() ? "" : "; it counts " + declared.unit;
}

// A quantity whose number depends on other keys has been converted by now.
double read_real(const key& declared, std::string_view text) {
    const std::optional<support::quantity> given = support::parse_quantity(text);
    if (!given ||
        (given->unit.measures != support::dimension::none &&
         (given->unit.measures != dimension_of(declared) || depends_on_scale(declared, text)))) {
        const bool starts_as_number = text.find_first_of("0123456789") == 0;
        const bool is_list = text.find_first_of(",:") != std::string_view::npos;
        refuse(declared, text, starts_as_number && !is_list ? unit_hint(declared) : "");
    }
    const double number = given->value;
    if (number < declared.least || number > declared.most ||
        (declared.excludes_least && number == declared.least)) {
        refuse(declared, text);
    }
    return number + 0.0;  // Turns -0 into 0.
}

// Takes 1e6 too, as far as a double is exact.
std::int64_t read_integer(const key& declared, std::string_view text) {
    const double number = read_real(declared, text);
    if (const auto exact = read_number<std::int64_t>(text)) return *exact;
    if (number != std::floor(number) || std::abs(number) > 0x1p53) refuse(declared, text);
    return static_cast<std::int64_t>(number);
}

std::vector<double> read_reals(const key& declared, std::string_view text) {
    std::vector<double> numbers;
    for (const std::string& item : support::split_list(text)) {
        numbers.push_back(read_real(declared, item));
    }
    return numbers;
}

std::string one_of(const std::vector<std::string>& words) {
    if (words.size() == 1) return words.front();
    return fmt::format("{} or {}", fmt::join(words.begin(), words.end() - 1, ", "), words.back());
}

std::string describe(const condition& rule) {
    if (rule.values.empty()) return rule.key + (rule.negated ? " is left out" : " is set");
    return rule.key + (rule.negated ? " is not " : " is ") + one_of(rule.values);
}

bool has_condition(const std::vector<condition>& all, const condition& rule) {
    return std::any_of(all.begin(), all.end(), [&](const condition& each) {
        return each.key == rule.key && each.values == rule.values && each.negated == rule.negated;
    });
}

bool implies(const std::vector<condition>& stricter, const std::vector<condition>& looser) {
    return std::all_of(looser.begin(), looser.end(),
                       [&](const condition& rule) { return has_condition(stricter, rule); });
}

// Some declarations differ only in their default. Without the conditions that tell those apart,
// and without the alternatives that others include, what is left says where the key applies.
std::vector<std::vector<condition>> simplest_conditions(std::span<const key* const> declarations) {
    std::vector<std::vector<condition>> all;
    for (const key* declared : declarations) {
        std::vector<condition>& kept = all.emplace_back();
        for (std::size_t at = 0; at < declared->when.size(); ++at) {
            std::vector<condition> opposite = declared->when;
            opposite[at].negated = !opposite[at].negated;
            const auto is_opposite = [&](const key* other) {
                return implies(opposite, other->when) && implies(other->when, opposite);
            };
            if (std::none_of(declarations.begin(), declarations.end(), is_opposite)) {
                kept.push_back(declared->when[at]);
            }
        }
    }
    std::vector<std::vector<condition>> simplest;
    for (const std::vector<condition>& each : all) {
        const auto includes_it = [&](const std::vector<condition>& other) {
            return implies(each, other) && (!implies(other, each) || &other < &each);
        };
        if (std::none_of(all.begin(), all.end(), includes_it)) simplest.push_back(each);
    }
    return simplest;
}

}  // namespace

bool condition::holds(const scenario& so_far) const {
    const auto matches = [&](const std::string& value) { return so_far.is(key, value); };
    return negated !=
           (values.empty() ? so_far.has(key) : std::any_of(values.begin(), values.end(), matches));
}

bool key::applies(const scenario& so_far) const {
    return std::all_of(when.begin(), when.end(),
                       [&](const condition& rule) { return rule.holds(so_far); });
}

scenario::value key::parse(const settings::entry& written) const {
    const std::string& text = written.text;
    if (!left_out.empty() && text == left_out) return {};
    switch (type) {
        case key_type::integer:
            return read_integer(*this, text);
        case key_type::real:
            return read_real(*this, text);
        case key_type::reals:
            return read_reals(*this, text);
        case key_type::choice:
            if (std::find(choices.begin(), choices.end(), text) == choices.end()) {
                refuse(*this, text, suggestion(text, choices));
            }
            return text;
        case key_type::path:
            if (text.empty()) refuse(*this, text);
            return (written.folder / text).string();
        case key_type::text:
            break;
    }
    return text;
}

std::string key::describe_values() const {
    if (type == key_type::choice) return one_of(choices);
    if (type == key_type::text) return "text";
    if (type == key_type::path) return "the path of a file";
    const char* what = type == key_type::integer ? "a whole number"
                       : type == key_type::real  ? "a number"
                                                 : "one or more numbers";
    std::string start = fmt::format("{} {} {}", what, excludes_least ? "above" : "from", least);
    if (most > 1e18) return type == key_type::integer ? start + " to 2^63 - 1" : start;
    return fmt::format("{} {} {}", start, excludes_least ? "and up to" : "to", most);
}

std::string key::describe_default() const {
    if (required) return "required";
    return fallback_key.empty() ? fallback + left_out : "as " + fallback_key;
}

std::string describe_conditions(std::span<const key* const> declarations) {
    // Declarations that differ only in their owner, the first condition, are told as one.
    struct alternative {
        condition owner;
        std::string rest;
    };
    std::vector<alternative> merged;
    for (const std::vector<condition>& when : simplest_conditions(declarations)) {
        if (when.empty()) return {};
        const condition& owner = when.front();
        std::string rest;
        for (const condition& rule : std::span(when).subspan(1)) rest += " and " + describe(rule);
        const auto same = std::find_if(merged.begin(), merged.end(), [&](const alternative& known) {
            return known.rest == rest && known.owner.key == owner.key && !owner.negated;
        });
        if (same == merged.end()) {
            merged.push_back({owner, rest});
        } else {
            auto& values = same->owner.values;
            values.insert(values.end(), owner.values.begin(), owner.values.end());
        }
    }
    std::string text;
    for (const alternative& each : merged) {
        text += (text.empty() ? "" : "; or ") + describe(each.owner) + each.rest;
    }
    return text;
}

}  // namespace crosspoint::tb
