#pragma once

#include <crosspoint/tb/result.hpp>
#include <crosspoint/traffic/cell.hpp>

#include <fmt/core.h>

namespace crosspoint::tb {

/// Records the first violation of an invariant, with its slot and the ports of the cell.
[[gnu::cold]] inline void violate(invariant& broken, std::uint64_t slot, traffic::cell concerned,
                                  std::string_view problem) {
    if (!broken.violation.empty()) return;
    broken.violation =
        fmt::format("slot {}, input {} to output {}: the cell of slot {} {}", slot,
                    concerned.input(), concerned.output(), concerned.arrival_slot(), problem);
}

}  // namespace crosspoint::tb
