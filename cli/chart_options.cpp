#include "cli/chart_options.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "support/text/fields.hpp"
#include "support/text/quantity.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::cli {
namespace {

explore::axis_limits limits_in(const arguments& given, const char* name) {
    if (!given.has(name)) return {};
    const std::vector<std::string> ends = support::split_list(given.text(name), ':');
    bool is_valid = ends.size() == 2;
    const auto number = [&](const std::string& text) -> std::optional<double> {
        const std::optional<support::quantity> value = support::parse_quantity(text);
        is_valid = is_valid && (text.empty() || (value && value->unit_text.empty()));
        return value ? std::optional(value->value) : std::nullopt;
    };
    const explore::axis_limits limits{number(ends.front()), number(ends.back())};
    if (is_valid && !(limits.low && limits.high && *limits.low >= *limits.high)) return limits;
    throw std::invalid_argument(fmt::format(
        "--{} must be LOW:HIGH, in the unit of the axis, with either end left out if it is to be "
        "chosen; not {}",
        name, support::in_quotes(given.text(name))));
}

}  // namespace

std::vector<option> chart_options() {
    return {
        {.name = "svg",
         .help = "Also write each chart as SVG (needs Chromium)",
         .value_name = "DIR"},
        {.name = "chart",
         .help = "With --svg: only the chart of this title, or those with this in theirs",
         .value_name = "TITLE"},
        {.name = "against", .help = "With --svg: the swept key on the x axis", .value_name = "KEY"},
        {.name = "x-range", .help = "With --svg: limits of the x axis", .value_name = "LOW:HIGH"},
        {.name = "y-range", .help = "With --svg: limits of the y axis", .value_name = "LOW:HIGH"}};
}

chart_request::chart_request(const arguments& given)
    : folder_(given.output("svg", {})),
      options_{given.text("chart"), given.text("against"), limits_in(given, "x-range"),
               limits_in(given, "y-range")} {
    if (is_made()) {
        explore::find_browser();
        return;
    }
    for (const option& each : chart_options()) {
        if (!given.has(each.name)) continue;
        throw std::invalid_argument(fmt::format("--{} applies only with --svg", each.name));
    }
}

void chart_request::draw_from(const std::filesystem::path& page) const {
    if (!is_made()) return;
    for (const std::filesystem::path& file : explore::export_svg(page, folder_, options_)) {
        tell("wrote " + file.string());
    }
}

}  // namespace crosspoint::cli
