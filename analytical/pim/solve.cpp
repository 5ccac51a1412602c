#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <crosspoint/analytical/bifurcated.hpp>
#include <crosspoint/analytical/errors.hpp>
#include <stdexcept>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/backlog/distributions.hpp"
#include "analytical/crossbar/pim_shape.hpp"
#include "analytical/pim/models.hpp"

namespace crosspoint::analytical {
namespace {

// A VOQ whose head leaves with a fixed probability, followed up to `longest` cells.
input_queue_result steady_service(const pim_switch& fabric, double served, std::int64_t longest) {
    require_within_limit("a VOQ's length distribution", static_cast<double>(longest), "cells", 1e7);
    const series service(longest + 1, served);
    const int outputs = fabric.crossbar.outputs;
    series lengths = from_logs(log_queue_weights(fabric.load / outputs, service, service));
    const double loss = fabric.buffer == longest ? lengths.back() : 0;
    return summarise_queue(std::move(lengths), fabric.load, outputs, loss);
}

}  // namespace

// The output-queued mean with the saturation throughput as capacity, within that of a lone queue.
double rough_mean_length(const pim_switch& fabric, double saturation, std::size_t longest) {
    const double outputs = fabric.crossbar.outputs;
    const series served(longest + 1, saturation / outputs);
    const double alone =
        mean_of(from_logs(log_queue_weights(fabric.load / outputs, served, served)));
    if (fabric.load >= saturation) return alone;
    const double per_output = fabric.load * fabric.crossbar.inputs / outputs;
    return std::min(alone, fabric.load * per_output / (2 * (saturation - fabric.load)) / outputs);
}

input_queue_result solve_pim(const pim_switch& fabric, pim_model model) {
    const pim_crossbar& crossbar = fabric.crossbar;
    require_shape(crossbar);
    require_probability("load", fabric.load);
    if (fabric.buffer) require_at_least("buffer", *fabric.buffer, 1);
    if (model != pim_model::best && crossbar.inputs != crossbar.outputs) {
        throw std::invalid_argument("the tagged-queue models need as many outputs as inputs");
    }
    if (crossbar.inputs == 1 || fabric.load == 0) {
        return summarise_queue({1.0}, fabric.load, crossbar.outputs, 0);
    }
    const double saturation = pim_saturation_throughput(crossbar);
    if (!fabric.buffer && fabric.load >= saturation) {
        throw unstable(fmt::format("load {} is not below the saturation throughput {:.6g}",
                                   fabric.load, saturation));
    }
    // In the lightest traffic the tagged queue's probabilities round away, and it has the limit
    // below.
    if (model != pim_model::best && fabric.load > 1e-8)
        return solve_tagged_queue(fabric, saturation, model == pim_model::refined);

    // With one output, a VOQ is the input's only FIFO.
    if (crossbar.outputs == 1) {
        return solve_bifurcated({crossbar.inputs, 1, 1, fabric.load, fabric.buffer});
    }
    // Two limits need no iteration. In light traffic a cell meets at most one rival, at its output.
    const double rivals = fabric.load * (crossbar.inputs - 1) / crossbar.outputs;
    if (std::max(rivals, fabric.load) < 1e-3) {
        return steady_service(fabric, 1 - rivals / 2,
                              std::min<std::int64_t>(fabric.buffer.value_or(64), 64));
    }
    // In deep overload no VOQ empties, so each has an equal share of the saturation throughput.
    if (fabric.buffer && std::pow(saturation / fabric.load, *fabric.buffer) < 1e-7) {
        return steady_service(fabric, saturation / crossbar.outputs, *fabric.buffer);
    }
    return solve_port_backlogs(fabric, saturation);
}

}  // namespace crosspoint::analytical
