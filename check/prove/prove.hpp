#pragma once

#include <memory>
#include <string>

#include "check/report/check.hpp"
#include "check/streams/switch_check.hpp"

/// `crosspoint check --prove`: the simulation, and then a proof for each property. Bad input, a
/// missing tool and a design that Yosys cannot read throw std::invalid_argument.
namespace crosspoint::check::prove {

struct proof_options {
    double seconds = 60;  ///< Of CPU time, for all proofs together.
    /// A design file, or the name of a built-in that has RTL. Adds the property `equivalent`.
    std::string equivalent_to{};
};

/// With `options.replay`, nothing is proved, and `equivalent` is judged on that stimulus.
check_result check_and_prove(const designs::user_design& design, const check_options& options,
                             const proof_options& proving);
streams::switch_result check_and_prove(const std::shared_ptr<const designs::stream_design>& design,
                                       const check_options& options, const proof_options& proving);

/// The proofs alone, of a check that has run.
void add_proofs(const designs::user_design& design, const proof_options& proving,
                check_result& result);

}  // namespace crosspoint::check::prove
