#pragma once

#include <crosspoint/tb/run.hpp>

#include <memory>
#include <string>
#include <vector>

#include "tb/measure/simulation.hpp"
#include "tb/prediction.hpp"
#include "traffic/cell_source.hpp"

/// The steps of `run`, for callers that replace one: a seeded fault, or a run without solvers.
namespace crosspoint::tb {

std::unique_ptr<simulation> make_simulation(const scenario& subject,
                                            const run_options& options = {});

/// Those that a run of it reports for the whole switch, unless it is overloaded.
std::vector<std::string> metric_names(const scenario& subject);

struct slotted_design;

/// The traffic of a scenario, as that design needs it.
std::unique_ptr<traffic::cell_source> make_cell_source(const scenario& subject,
                                                       const slotted_design& design);

/// A design of the caller's, under the traffic and on the engine of `subject`. It gets the monitors
/// that serve every verdict, and runs beside the built-in that it claims to be like.
std::unique_ptr<simulation> make_simulation(const scenario& subject, slotted_design design,
                                            const run_options& options = {});

prediction predict(const scenario& subject);

/// The estimates of a run, not yet judged. They are over several runs if it depends on its start.
result measure(const scenario& subject, const prediction& theory, const run_options& options = {});

result run(const scenario& subject, simulation& model, const prediction& theory,
           const run_options& options = {});

/// What `solve` makes of a prediction.
result solved(const scenario& subject, prediction theory);

}  // namespace crosspoint::tb
