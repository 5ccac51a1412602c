#pragma once

#include <crosspoint/tb/result.hpp>

#include <optional>
#include <string>
#include <string_view>

#include "support/text/quantity.hpp"

/// What each metric and figure is measured in. Its name decides.
namespace crosspoint::tb {

/// Such as "slots" or "cells/slot"; empty for a share or a count.
std::string_view unit_name(std::string_view metric, const scenario& subject);

/// What it becomes on a line of a given rate; `none` for a share, a count or a square.
support::dimension dimension_of_metric(std::string_view metric);

/// The bytes, seconds or bits a second in one of the metric's own units; 0 if it has no dimension.
double physical_scale(std::string_view metric, const physical_units& units);

/// Such as "141.6 µs"; empty without units or without a dimension.
std::string physical_text(std::string_view metric, double value,
                          const std::optional<physical_units>& units);

}  // namespace crosspoint::tb
