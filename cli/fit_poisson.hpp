#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string>

#include "traffic/trace/poisson_tests.hpp"

namespace crosspoint::cli {

/// What `fit` says of whether the trace's arrivals are Poisson. Empty, or null, for too few gaps.
std::string poisson_table(const traffic::gap_sample& gaps);
nlohmann::ordered_json poisson_json(const traffic::gap_sample& gaps);

}  // namespace crosspoint::cli
