#pragma once

#include <crosspoint/tb/result.hpp>

#include <string>
#include <vector>

/// What a verdict rests on, in words.
namespace crosspoint::tb {

/// What to put in brackets after a run's verdict: "overloaded", or for a pass that leaves
/// throughput, delay or loss unconfirmed, such words as "throughput only". Otherwise it is empty.
std::string basis_of(verdict outcome, bool overloaded, const std::vector<metric>& metrics);
std::string basis_of(const result& judged);

/// Empty for a metric that is confirmed, or has failed.
std::string why_unconfirmed(const metric& judged);

/// Those of `required` that are not among the confirmed metrics.
std::vector<std::string> unconfirmed_among(const std::vector<std::string>& required,
                                           const std::vector<metric>& metrics);

}  // namespace crosspoint::tb
