#pragma once

#include <crosspoint/tb/run.hpp>

#include <memory>
#include <string>
#include <vector>

#include "tb/measure/simulation.hpp"
#include "tb/prediction.hpp"

/// The steps of `run`, for callers that replace one: a seeded fault, or a run without solvers.
namespace crosspoint::tb {

std::unique_ptr<simulation> make_simulation(const scenario& subject,
                                            const run_options& options = {});

/// Those that a run of it reports for the whole switch, unless it is overloaded.
std::vector<std::string> metric_names(const scenario& subject);

prediction predict(const scenario& subject);

result run(const scenario& subject, simulation& model, const prediction& theory,
           const run_options& options = {});

/// What `solve` makes of a prediction.
result solved(const scenario& subject, prediction theory);

}  // namespace crosspoint::tb
