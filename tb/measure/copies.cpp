#include "tb/measure/copies.hpp"

#include <algorithm>
#include <limits>
#include <optional>
#include <vector>

#include "tb/measure/estimator.hpp"
#include "tb/scenario/classes.hpp"

namespace crosspoint::tb {
namespace {

// As many independent events as the estimator wants beyond a percentile.
constexpr double least_tail_cells = 100;

void coarsen_grain(std::vector<metric>& metrics, double copies) {
    for (metric& each : metrics) {
        for (std::optional<estimate>* found : {&each.simulated, &each.plain}) {
            if (!*found) continue;
            estimate& seen = **found;
            seen.grain *= copies;
            if (!seen.sparse || seen.value != 0) continue;
            seen.confidence.high = std::min(seen.ceiling, seen.confidence.high * copies);
            seen.standard_error = seen.confidence.high / 2;
        }
    }
}

}  // namespace

void count_copies_together(result& measured, double delivered) {
    const double copies = fanout_of(measured.subject);
    if (copies == 1) return;
    coarsen_grain(measured.metrics, copies);
    for (breakdown& table : measured.breakdowns) {
        if (table.name == "outputs") continue;  // An output gets one copy of a cell.
        for (breakdown::row& row : table.rows) coarsen_grain(row.metrics, copies);
    }
    const double cells = delivered / copies;
    for (metric& each : measured.metrics) {
        for (const auto& [name, share] : delay_percentiles) {
            if (each.name != name || !each.simulated || (1 - share) * cells >= least_tail_cells)
                continue;
            each.simulated->sparse = true;
            each.simulated->step = std::numeric_limits<double>::infinity();
        }
    }
}

}  // namespace crosspoint::tb
