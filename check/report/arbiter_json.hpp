#pragma once

#include "check/report/check.hpp"

/// What the JSON of an arbiter or a scheduler has beside that of any design.
namespace crosspoint::check {

json_members json_of(const counterexample& example, const contract& terms);
json_members json_of(const std::vector<comparison>& comparisons);
json_members json_of(const check_result& result);

}  // namespace crosspoint::check
