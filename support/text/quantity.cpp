#include "support/text/quantity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <span>

#include "support/text/fields.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::support {
namespace {

// Each list rises.
constexpr std::array<display_unit, 5> shown_times{
    {{"ps", 1e-12}, {"ns", 1e-9}, {"\u00b5s", 1e-6}, {"ms", 1e-3}, {"s", 1}}};
constexpr std::array<display_unit, 5> shown_sizes{
    {{"B", 1}, {"KiB", 0x1p10}, {"MiB", 0x1p20}, {"GiB", 0x1p30}, {"TiB", 0x1p40}}};
constexpr std::array<display_unit, 5> shown_rates{
    {{"b/s", 1}, {"kb/s", 1e3}, {"Mb/s", 1e6}, {"Gb/s", 1e9}, {"Tb/s", 1e12}}};
constexpr std::array<display_unit, 8> other_times{{{"us", 1e-6},
                                                   {"\u03bcs", 1e-6},
                                                   {"nsec", 1e-9},
                                                   {"usec", 1e-6},
                                                   {"msec", 1e-3},
                                                   {"sec", 1},
                                                   {"seconds", 1},
                                                   {"min", 60}}};

bool is_among(std::string_view text, std::initializer_list<std::string_view> spellings) {
    return std::find(spellings.begin(), spellings.end(), text) != spellings.end();
}

double take_prefix(std::string_view& text) {
    constexpr std::string_view prefixes = "kKmMgGtT";
    const std::size_t found = text.empty() ? std::string_view::npos : prefixes.find(text.front());
    if (found == std::string_view::npos) return 1;
    const bool is_binary = text.substr(1).starts_with('i');
    text.remove_prefix(is_binary ? 2 : 1);
    const std::size_t power = found / 2 + 1;
    return std::pow(is_binary ? 1024.0 : 1000.0, static_cast<double>(power));
}

}  // namespace

std::optional<unit_of_measure> parse_unit(std::string_view text) {
    if (text.empty()) return unit_of_measure{};
    for (const auto times : {std::span<const display_unit>(shown_times), {other_times}}) {
        for (const display_unit& known : times) {
            if (known.name == text) return unit_of_measure{dimension::seconds, known.scale};
        }
    }
    const double prefix = take_prefix(text);
    const std::string word = lower_case(text);
    if (text == "B" || is_among(word, {"byte", "bytes"})) {
        return unit_of_measure{dimension::bytes, prefix};
    }
    if (is_among(word, {"bit", "bits"})) return unit_of_measure{dimension::bytes, prefix / 8};
    if (is_among(text, {"B/s", "Bps"}) || is_among(word, {"byte/s", "bytes/s"})) {
        return unit_of_measure{dimension::bit_rate, prefix * 8};
    }
    if (is_among(word, {"", "b/s", "bps", "bit/s", "bits/s", "bit/sec", "bits/sec", "be"})) {
        return unit_of_measure{dimension::bit_rate, prefix};
    }
    return std::nullopt;
}

std::optional<quantity> parse_quantity(std::string_view text) {
    text = trimmed(text);
    if (text.starts_with('+')) text.remove_prefix(1);
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc{}) return std::nullopt;
    const std::string_view rest = trimmed(text.substr(end - text.data()));
    const std::optional<unit_of_measure> unit = parse_unit(rest);
    if (!unit || !std::isfinite(number * unit->scale)) return std::nullopt;
    return quantity{number * unit->scale, *unit, std::string(rest)};
}

display_unit unit_for(double value, dimension measures) {
    if (measures == dimension::none) return {};
    const auto& units = measures == dimension::seconds ? shown_times
                        : measures == dimension::bytes ? shown_sizes
                                                       : shown_rates;
    if (value == 0) return measures == dimension::seconds ? units.back() : units.front();
    display_unit chosen = units.front();
    for (const display_unit& unit : units) {
        if (std::abs(value) >= unit.scale * 0.99995) chosen = unit;
    }
    return chosen;
}

std::string format_quantity(double value, dimension measures) {
    const display_unit unit = unit_for(value, measures);
    const double shown = value / unit.scale;
    const std::string number =
        std::abs(shown) >= 1e4 ? fmt::format("{:.0f}", shown) : fmt::format("{:.4g}", shown);
    return unit.name.empty() ? number : fmt::format("{} {}", number, unit.name);
}

}  // namespace crosspoint::support
