#include "explore/sizing/goal_units.hpp"

#include <fmt/core.h>

#include <cmath>
#include <optional>
#include <stdexcept>

#include "support/text/unicode.hpp"
#include "tb/output/metric_units.hpp"
#include "tb/scenario/units.hpp"

namespace crosspoint::explore {

std::vector<goal> in_own_units(std::vector<goal> goals, const tb::scenario& subject) {
    for (goal& wanted : goals) {
        if (wanted.limit_with_unit.empty()) continue;
        const tb::physical_units units{tb::slot_seconds_of(subject), tb::unit_bytes_of(subject),
                                       subject.has("line-rate") ? subject.real("line-rate") : 0};
        const double scale = tb::physical_scale(wanted.metric, units);
        const std::optional<support::quantity> given =
            support::parse_quantity(wanted.limit_with_unit);
        if (!given || given->unit.measures != tb::dimension_of_metric(wanted.metric) ||
            scale == 0) {
            throw std::invalid_argument(
                fmt::format("the goal {} needs a unit that suits it, and a `line-rate`{}",
                            support::in_quotes(wanted.text()),
                            units.cell_bytes > 0 ? "" : " and a `packet-size`"));
        }
        wanted.limit = given->value / scale;
    }
    return goals;
}

std::string value_with_size(double value, const key_range& values) {
    const tb::scenario& subject = values.example();
    const bool has_sizes = subject.has("cell-size") || subject.has("line-rate");
    const double bytes = values.is_buffer() && has_sizes ? value * tb::unit_bytes_of(subject) : 0;
    if (!(bytes > 0) || std::isinf(value)) return value_text(value);
    const std::string_view unit = tb::unit_name("queue", subject);
    return fmt::format("{} {} ({}{:.0f} bytes, {})", value_text(value), unit,
                       unit == "cells" ? "" : "on average ", bytes,
                       support::format_quantity(bytes, support::dimension::bytes));
}

}  // namespace crosspoint::explore
