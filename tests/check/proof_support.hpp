#pragma once

#include <string>

#include "check/prove/prove.hpp"
#include "tests/check/support.hpp"

namespace crosspoint::check {

/// The proofs of that arbiter file after one idle step of simulation, so that whatever is found was
/// found by the prover.
check_result proved_alone(const workspace& files, const std::string& toml,
                          const prove::proof_options& proving = {});

std::string proof_of(const check_report& report, const std::string& property);
/// The names of the properties that are not proved, between spaces, but for `behaves-like`.
std::string not_proved(const check_report& report);

/// Whether that property's replay file makes it fail in a check of its own.
bool replays(const check_result& result, const std::string& property);

}  // namespace crosspoint::check
