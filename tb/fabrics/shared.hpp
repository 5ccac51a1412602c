#pragma once

#include <string_view>

#include "rtl_models/pools/pool_terms.hpp"
#include "tb/scenario/kinds.hpp"

namespace crosspoint::tb {

fabric_kind shared_fabric();

// `output` has these too when it has classes: its queues are a pool without a limit of its own.

/// `where` completes "must be 1 ...".
void validate_pool(const scenario& subject, std::string_view where);
slotted_design pool_design(const scenario& subject, rtl::pool_terms pool);

}  // namespace crosspoint::tb
