#pragma once

#include <crosspoint/analytical/crossbar.hpp>

#include <cstdint>
#include <vector>

namespace crosspoint::analytical {

/// As `solve_pim_chain`, for iSLIP: the state also holds every grant and accept pointer. Each
/// input's load must be below 1, so that the start does not matter. `inputs_choose_first` must be
/// false. Throws too_large beyond 2×2 with 8 cells or 2×3 with 1, and not_converged.
pim_chain_result solve_islip_chain(const pim_crossbar& crossbar,
                                   const std::vector<std::vector<double>>& rates,
                                   std::int64_t buffer);

}  // namespace crosspoint::analytical
