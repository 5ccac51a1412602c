#pragma once

#include <crosspoint/tb/run.hpp>

#include <gtest/gtest.h>

#include <functional>
#include <string>

namespace crosspoint::tb {

struct slotted_design;

/// From words such as "ports=4 load=0.9". The engine is `fast` unless they name one.
scenario scenario_of(const std::string& words);

/// The message with which those words are refused; empty if they are not.
std::string refusal_of(const std::string& words);

/// A run without solvers, and so without oracles.
result simulate(const scenario& subject);

/// Judges a slotted fabric against the oracles of `subject` after `seed_fault` has changed it.
result run_with_fault(const scenario& subject,
                      const std::function<void(slotted_design&)>& seed_fault);

/// Judges the hardware and traffic of `actual` against the oracles of `claimed`.
result run_as(const scenario& claimed, const scenario& actual);

/// Every failed invariant and metric with its reason, a line each; empty if there is none.
std::string failures_of(const result& outcome);

/// Whether the estimate is within 4.5 standard errors, its own and the reference's combined.
testing::AssertionResult agrees(const result& outcome, const std::string& name, double reference,
                                double reference_error = 0);

/// Whether both engines give one digest and one count, with all invariants holding.
testing::AssertionResult engines_agree(const std::string& words);

}  // namespace crosspoint::tb
