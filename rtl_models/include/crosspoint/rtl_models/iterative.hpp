#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include <memory>

namespace crosspoint::rtl {

enum class arbiter_kind {
    random,       ///< Exactly uniform over its requesters.
    round_robin,  ///< Puts last the partner that it was matched with in the first iteration.
};

enum class side { inputs, outputs };

/// A scheduler of request, grant and accept stages. In each iteration every unmatched port of the
/// granting side grants one unmatched port that it shares a request with, and each port of the
/// other side accepts one of its grants.
///
/// PIM is {random, outputs}, input-first PIM {random, inputs}, and iSLIP {round_robin, outputs}.
struct iterative_design {
    arbiter_kind arbiters = arbiter_kind::random;
    side granting = side::outputs;
};

std::unique_ptr<scheduler> make_scheduler(const iterative_design& design,
                                          const scheduler_parameters& parameters);

}  // namespace crosspoint::rtl
