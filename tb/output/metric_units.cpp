#include "tb/output/metric_units.hpp"

#include <algorithm>

#include "tb/scenario/kinds.hpp"

namespace crosspoint::tb {
namespace {

using support::dimension;

bool name_has(std::string_view name, std::initializer_list<std::string_view> words) {
    return std::any_of(words.begin(), words.end(), [&](std::string_view word) {
        return name.find(word) != std::string_view::npos;
    });
}

bool is_a_square(std::string_view metric) {
    return name_has(metric, {"variance", "second_moment"});
}

// Of the metric, or of its square root.
dimension base_dimension(std::string_view metric) {
    if (name_has(metric, {"loss", "fairness", "ratio", "share", "probability", "reordered"})) {
        return dimension::none;
    }
    if (name_has(metric, {"delay", "latency", "wait", "blocking"})) return dimension::seconds;
    if (name_has(metric, {"throughput", "goodput"})) return dimension::bit_rate;
    return name_has(metric, {"queue", "buffer", "depth", "occupancy", "backlog", "pool"})
               ? dimension::bytes
               : dimension::none;
}

}  // namespace

std::string_view unit_name(std::string_view metric, const scenario& subject) {
    const bool is_slotted = fabric_of(subject).slotted != nullptr;
    const bool is_square = is_a_square(metric);
    switch (base_dimension(metric)) {
        case dimension::seconds:
            if (is_slotted) return is_square ? "slots^2" : "slots";
            return is_square ? "transfers^2" : "transfers";
        case dimension::bytes:
            if (is_slotted) return is_square ? "cells^2" : "cells";
            return is_square ? "packets^2" : "packets";
        case dimension::bit_rate:
            return is_slotted ? "cells/slot" : "packets/transfer";
        case dimension::none:
            break;
    }
    return {};
}

dimension dimension_of_metric(std::string_view metric) {
    return is_a_square(metric) ? dimension::none : base_dimension(metric);
}

double physical_scale(std::string_view metric, const physical_units& units) {
    switch (dimension_of_metric(metric)) {
        case dimension::seconds:
            return units.slot_seconds;
        case dimension::bytes:
            return units.cell_bytes;
        case dimension::bit_rate:
            return units.line_rate;
        case dimension::none:
            break;
    }
    return 0;
}

std::string physical_text(std::string_view metric, double value,
                          const std::optional<physical_units>& units) {
    const double scale = units ? physical_scale(metric, *units) : 0;
    return scale > 0 ? support::format_quantity(value * scale, dimension_of_metric(metric)) : "";
}

}  // namespace crosspoint::tb
