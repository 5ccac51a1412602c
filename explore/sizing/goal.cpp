#include <crosspoint/explore/size.hpp>

#include <fmt/core.h>

#include <stdexcept>

#include "support/text/fields.hpp"
#include "support/text/unicode.hpp"
#include "tb/output/metric_units.hpp"
#include "tb/scenario/key.hpp"

namespace crosspoint::explore {
namespace {

using support::trimmed;

goal parse_goal(std::string_view text) {
    if (text == "stable") return {.metric = "stable"};
    const std::string quoted = support::in_quotes(text);
    const std::size_t sign = text.find_first_of("<>");
    if (sign == std::string_view::npos || support::trimmed(text.substr(0, sign)).empty()) {
        throw std::invalid_argument(
            fmt::format("the goal {} must be `stable`, or a metric, one of <= < >= >, and a "
                        "number, as in 'loss<=1e-9'; "
                        "quote it, or the shell takes < and > for itself",
                        quoted));
    }
    goal parsed{.metric = std::string(support::trimmed(text.substr(0, sign))),
                .is_upper = text[sign] == '<',
                .is_strict = !text.substr(sign + 1).starts_with('=')};
    if (parsed.is_stability()) throw std::invalid_argument("the goal `stable` takes no limit");
    const std::string number(support::trimmed(text.substr(sign + (parsed.is_strict ? 1 : 2))));
    if (const auto given = support::parse_quantity(number);
        given && given->unit.measures != support::dimension::none && given->value >= 0) {
        if (given->unit.measures != tb::dimension_of_metric(parsed.metric)) {
            throw std::invalid_argument(fmt::format("the goal {} has a unit that does not suit {}",
                                                    quoted, support::in_quotes(parsed.metric)));
        }
        parsed.limit_with_unit = number;
        return parsed;
    }
    try {
        parsed.limit = std::get<double>(tb::key{.name = "limit"}.parse({number, {}, {}}));
    } catch (const std::invalid_argument& problem) {
        throw std::invalid_argument(
            fmt::format("the limit of the goal {} {}", quoted, problem.what()));
    }
    return parsed;
}

}  // namespace

bool goal::is_met_by(double value) const {
    return value == limit ? !is_strict : is_upper == (value < limit);
}

std::string goal::text() const {
    if (is_stability()) return metric;
    return fmt::format("{}{}{}{}", metric, is_upper ? '<' : '>', is_strict ? "" : "=",
                       limit_with_unit.empty() ? fmt::format("{}", limit) : limit_with_unit);
}

std::vector<goal> parse_goals(std::string_view text) {
    std::vector<goal> goals;
    for (const std::string& each : support::split_list(text)) goals.push_back(parse_goal(each));
    return goals;
}

}  // namespace crosspoint::explore
