#include "explore/plan/values.hpp"

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>

#include "support/text/fields.hpp"
#include "support/text/quantity.hpp"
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

// In the unit of `like`. Zero needs none.
double number_in(std::string_view range, std::string_view text, support::unit_of_measure like) {
    const std::optional<support::quantity> given = support::parse_quantity(text);
    if (!given || std::abs(given->value) > largest_end) refuse_form(range);
    if (given->unit.measures != like.measures && given->value != 0) {
        refuse(range, "needs a unit of one kind on both ends and on the step, or on none");
    }
    return given->value / like.scale;
}

// Twelve digits shed the rounding of the steps: 0.1 + 2 * 0.1 is written 0.3.
std::string decimal(double value) {
    return value == std::floor(value) ? fmt::format("{:.0f}", value)
                                      : fmt::format("{:.12g}", value);
}

}  // namespace

std::vector<std::string> expand_range(std::string_view text) {
    std::vector<std::string> parts = support::split_list(text, ':');
    if (parts.size() < 2 || parts.size() > 3) refuse_form(text);
    // The values are written in the unit of the first end that has one.
    support::quantity model = support::parse_quantity(parts[0]).value_or(support::quantity{});
    if (model.unit_text.empty()) model = support::parse_quantity(parts[1]).value_or(model);
    if (parts.size() == 2) parts.push_back("1" + model.unit_text);
    const bool multiplies = parts[2].starts_with('x');
    const double first = number_in(text, parts[0], model.unit);
    const double last = number_in(text, parts[1], model.unit);
    const double step = multiplies ? number_in(text, parts[2].substr(1), {})
                                   : number_in(text, parts[2], model.unit);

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
        values.push_back(decimal(cancelled ? 0 : value) + model.unit_text);
    }
    return values;
}

}  // namespace crosspoint::explore
