#pragma once

#include <memory>

#include "rtl_models/pools/pool_terms.hpp"
#include "tb/slotted/scoreboard.hpp"

namespace crosspoint::tb {

/// Checks output queues that share a pool, from the ports alone. `board` has a queue for each
/// output and class, in that order. With `stores_once`, the copies of a cell take one place.
///   work-conserving  no output idles while it has a cell that its sink would take;
///   pool-size        the pool, each queue's limit and any dynamic threshold are kept;
///   admission        a cell is lost or refused only as the policy says, and push-out takes from a
///                    longest queue.
std::unique_ptr<slot_observer> make_pool_check(const scoreboard& board,
                                               const rtl::pool_terms& terms, bool stores_once);

}  // namespace crosspoint::tb
