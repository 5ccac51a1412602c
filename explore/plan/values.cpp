#include "explore/plan/values.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <stdexcept>

#include "support/text/fields.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::explore {
namespace {

constexpr double largest_end = 1e15;  // Whole numbers are exact up to here.

[[noreturn]] void refuse(std::string_view range, std::string_view problem) {
    throw std::invalid_argument(
        fmt::format("has the range {}, which {}", support::in_quotes(range), problem));
}

[[noreturn]] void refuse_form(std::string_view range) {
    refuse(range, "is not FIRST:LAST, FIRST:LAST:STEP or FIRST:LAST:xFACTOR, in numbers to 1e15");
}

double number_in(std::string_view range, std::string_view text) {
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc{} || end != text.data() + text.size() ||
        !(std::abs(number) <= largest_end)) {
        refuse_form(range);
    }
    return number;
}

// Twelve digits shed the rounding of the steps: 0.1 + 2 * 0.1 is written 0.3.
std::string decimal(double value) {
    return value == std::floor(value) ? fmt::format("{:.0f}", value)
                                      : fmt::format("{:.12g}", value);
}

}  // namespace

std::vector<std::string> expand_range(std::string_view text) {
    std::vector<std::string> parts = support::split_list(text, ':');
    if (parts.size() == 2) parts.emplace_back("1");
    if (parts.size() != 3) refuse_form(text);
    const bool multiplies = parts[2].starts_with('x');
    const double first = number_in(text, parts[0]);
    const double last = number_in(text, parts[1]);
    const double step = number_in(text, parts[2].substr(multiplies ? 1 : 0));

    const double steps =
        multiplies ? std::log(last / first) / std::log(step) : (last - first) / step;
    if (!std::isfinite(steps) || steps < 0 || step == 0) refuse(text, "never reaches its end");
    const double count = std::floor(steps + 1e-9) + 1;
    if (count > most_points) {
        refuse(text, fmt::format("has {:.10g} values; a sweep has at most {} points", count,
                                 most_points));
    }
    std::vector<std::string> values;
    for (int index = 0; index < count; ++index) {
        const double value = multiplies ? first * std::pow(step, index) : first + index * step;
        const bool cancelled = !multiplies && index > 0 && std::abs(value) < 1e-9 * std::abs(step);
        values.push_back(decimal(cancelled ? 0 : value));
    }
    return values;
}

}  // namespace crosspoint::explore
