#include "analytical/arguments.hpp"

#include <fmt/core.h>

#include <crosspoint/analytical/errors.hpp>
#include <stdexcept>

namespace crosspoint::analytical {

void require_at_least(std::string_view name, std::int64_t value, std::int64_t least) {
    if (value >= least) return;
    throw std::invalid_argument(fmt::format("{} must be at least {}, not {}", name, least, value));
}

void require_probability(std::string_view name, double value) {
    if (value >= 0 && value <= 1) return;
    throw std::invalid_argument(fmt::format("{} must be from 0 to 1, not {}", name, value));
}

void require_within_limit(std::string_view model, double size, std::string_view unit,
                          double limit) {
    if (size <= limit) return;
    throw too_large(
        fmt::format("{} needs {:.4g} {}; the limit is {:.4g}", model, size, unit, limit));
}

}  // namespace crosspoint::analytical
