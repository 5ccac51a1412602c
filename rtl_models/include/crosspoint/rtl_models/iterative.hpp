#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>

#include <memory>

/// The family of PIM and iSLIP, by its two choices of design instead of by name.
namespace crosspoint::rtl {

/// How each port of an iterative scheduler chooses.
enum class arbiter_kind {
    random,       ///< Exactly uniform over its requesters.
    round_robin,  ///< Puts last the partner that it was matched with in the first iteration.
};

/// One of the two sides of a crossbar.
enum class side { inputs, outputs };

/// A scheduler of request, grant and accept stages. In each iteration every unmatched port of the
/// granting side grants one unmatched port that it shares a request with, and each port of the
/// other side accepts one of its grants.
///
/// PIM is {random, outputs}, input-first PIM {random, inputs}, iSLIP {round_robin, outputs}, and
/// DRRM {round_robin, inputs}.
struct iterative_design {
    arbiter_kind arbiters = arbiter_kind::random;
    side granting = side::outputs;
};

/// Throws std::invalid_argument for a size out of range, or no iterations.
std::unique_ptr<scheduler> make_scheduler(const iterative_design& design,
                                          const scheduler_parameters& parameters);

}  // namespace crosspoint::rtl
