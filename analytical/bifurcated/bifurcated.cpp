#include <crosspoint/analytical/bifurcated.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <crosspoint/analytical/crossbar.hpp>
#include <crosspoint/analytical/errors.hpp>
#include <stdexcept>
#include <utility>

#include "analytical/arguments.hpp"
#include "analytical/bifurcated/group.hpp"
#include "analytical/markov/root.hpp"

namespace crosspoint::analytical {
namespace {

void require_shape(const bifurcated_switch& fabric) {
    require_at_least("inputs", fabric.inputs, 1);
    require_at_least("outputs", fabric.outputs, 1);
    require_at_least("queues", fabric.queues, 1);
    if (fabric.outputs % fabric.queues != 0) {
        throw std::invalid_argument(fmt::format(
            "queues must divide the {} outputs, and {} does not", fabric.outputs, fabric.queues));
    }
}

double inputs_per_output(const bifurcated_switch& fabric) {
    return static_cast<double>(fabric.inputs) / fabric.outputs;
}

// The paper's 1/μ, equation (2), when an output is busy this share of the time.
double mean_head_time(double utilisation) {
    return (2 - utilisation) / (2 * (1 - utilisation));
}

// The paper's (8) to (11). It counts a queue before the departures; after them it is geometric.
input_queue_result solve_paper(const bifurcated_switch& fabric) {
    const double arrival = fabric.load / fabric.queues;
    const double served = 1 / mean_head_time(fabric.load * inputs_per_output(fabric));
    const double ratio = arrival * (1 - served) / ((1 - arrival) * served);
    const double longest = std::log(1e-18) / std::log(ratio);
    require_within_limit("the paper's queue distribution", longest, "lengths", 1e7);
    series lengths{1 - ratio};
    while (static_cast<double>(lengths.size()) <= longest)
        lengths.push_back(lengths.back() * ratio);
    input_queue_result result = summarise_queue(std::move(lengths), fabric.load, fabric.queues, 0);
    if (fabric.buffer) {
        result.loss = arrival / served * std::pow(ratio, *fabric.buffer);
        result.throughput *= 1 - result.loss;
    }
    return result;
}

// The outputs are as busy as the cells that the buffers accept make them.
fifo_lengths solve_infinite_switch(const bifurcated_switch& fabric, const fifo_group& group,
                                   double saturation) {
    const auto queue = [&](double carried) {
        return solve_head_queue(group.arrival, mean_head_time(carried * inputs_per_output(fabric)),
                                group.buffer);
    };
    if (!group.buffer) return queue(fabric.load);
    const double highest = std::min(1.0, saturation / fabric.load);
    const auto surplus = [&](double share) {
        return share - (1 - queue(share * fabric.load).loss);
    };
    const double guess = std::min(highest, 0.95 / (fabric.load * inputs_per_output(fabric)));
    return queue(fabric.load * increasing_root(surplus, {guess, 0.01, 0, highest, 1e-11}));
}

}  // namespace

double bifurcated_saturation(const bifurcated_switch& fabric, bifurcated_model model) {
    require_shape(fabric);
    if (model != bifurcated_model::best) {
        return fabric.queues * fifo_saturation_limit(fabric.queues * inputs_per_output(fabric));
    }
    return fabric.queues * served_by(fabric.inputs, fabric.outputs / fabric.queues).mean /
           fabric.inputs;
}

input_queue_result solve_bifurcated(const bifurcated_switch& fabric, bifurcated_model model) {
    const double saturation = bifurcated_saturation(fabric, model);
    require_probability("load", fabric.load);
    if (fabric.buffer) require_at_least("buffer", *fabric.buffer, 1);
    if (fabric.load == 0 || (model == bifurcated_model::best && fabric.inputs == 1)) {
        return summarise_queue({1.0}, fabric.load, fabric.queues, 0);
    }
    if (fabric.load >= saturation && (!fabric.buffer || model == bifurcated_model::paper)) {
        throw unstable(fmt::format("load {} is not below the model's saturation throughput {:.6g}",
                                   fabric.load, saturation));
    }
    if (model == bifurcated_model::paper) return solve_paper(fabric);

    const fifo_group group{static_cast<std::size_t>(fabric.inputs),
                           static_cast<std::size_t>(fabric.outputs / fabric.queues),
                           fabric.load / fabric.queues, fabric.buffer};
    coupled_fifos solution;
    if (model == bifurcated_model::geo_g_1) {
        solution.fifo = solve_infinite_switch(fabric, group, saturation);
    } else {
        require_within_limit("the bifurcated-queue model", fabric.inputs, "inputs", 4096);
        solution.fifo = solve_independent_fifos(group);
        if (auto coupled = couple_fifos(group, solution.fifo)) solution = std::move(*coupled);
    }
    input_queue_result result = summarise_queue(std::move(solution.fifo.lengths), fabric.load,
                                                fabric.queues, solution.fifo.loss);
    result.residual = solution.residual;
    return result;
}

}  // namespace crosspoint::analytical
