#pragma once

#include "check/report/check.hpp"

/// The words of an arbiter's or a scheduler's result.
namespace crosspoint::check {

/// The result of a property if nothing broke it: how well it held, or why that says nothing.
property_result as_unbroken(property which, const findings& found, const check_result& result);

/// What was guessed, what was measured beside the properties, and which key a failure may lack.
std::vector<std::string> notes_on(const check_result& result);

}  // namespace crosspoint::check
