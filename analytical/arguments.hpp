#pragma once

/// Checks that solvers make before any work. Each error names the argument.

#include <cstdint>
#include <string_view>

namespace crosspoint::analytical {

/// Throws std::invalid_argument if `value` is below `least`.
void require_at_least(std::string_view name, std::int64_t value, std::int64_t least);

/// Throws std::invalid_argument unless 0 ≤ value ≤ 1.
void require_probability(std::string_view name, double value);

/// Throws too_large if `size` is above `limit`: "`model` needs `size` `unit`; the limit is …".
void require_within_limit(std::string_view model, double size, std::string_view unit, double limit);

}  // namespace crosspoint::analytical
