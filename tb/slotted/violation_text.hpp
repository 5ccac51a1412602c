#pragma once

#include <crosspoint/traffic/cell.hpp>

#include <fmt/core.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace crosspoint::tb {

/// How an invariant reports what went wrong with a cell.
inline std::string violation_text(std::uint64_t slot, traffic::cell concerned,
                                  std::string_view problem) {
    return fmt::format("slot {}, input {} to output {}: {}", slot, concerned.input(),
                       concerned.output(), problem);
}

}  // namespace crosspoint::tb
