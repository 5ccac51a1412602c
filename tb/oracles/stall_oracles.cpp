#include "tb/oracles/stall_oracles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "analytical/arguments.hpp"
#include "analytical/multichannel/batch_cost.hpp"

namespace crosspoint::tb {
namespace {

constexpr double most_stall_operations = 3e10;
constexpr const char* stalling_model = "output queue with a stalling sink";

std::vector<double> sorted_rates_to(const demand& offered, unsigned output) {
    std::vector<double> rates;
    for (unsigned input = 0; input < offered.input_loads.size(); ++input)
        rates.push_back(offered.input_loads[input] * offered.destinations.share(input, output));
    std::sort(rates.begin(), rates.end());
    return rates;
}

std::vector<double> batch_with_stalls(const std::vector<double>& rates, int channels,
                                      double ready) {
    const std::vector<double> cells = analytical::batch_distribution(rates);
    std::vector<double> batch(cells.size() + channels);
    for (std::size_t count = 0; count < cells.size(); ++count) {
        batch[count] += ready * cells[count];
        batch[count + channels] += (1 - ready) * cells[count];
    }
    return batch;
}

// Outputs with the same rates share a solution.
using solutions_by_rates = std::map<std::vector<double>, analytical::channel_group_result>;

solutions_by_rates solve_each_output(const demand& offered, const analytical::channel_group& group,
                                     double ready) {
    solutions_by_rates solutions;
    for (unsigned output = 0; output < offered.output_loads.size(); ++output)
        solutions[sorted_rates_to(offered, output)];
    double operations = 0;
    for (const auto& [rates, solution] : solutions) {
        operations +=
            cost_of_batch_group(group, batch_with_stalls(rates, group.channels, ready)).operations;
        analytical::require_within_limit(
            fmt::format("{} unlike stalling outputs", solutions.size()), operations,
            "operations or more", most_stall_operations);
    }
    for (auto& [rates, solution] : solutions)
        solution = solve_batch_group(group, batch_with_stalls(rates, group.channels, ready));
    return solutions;
}

double ratio_or_zero(double part, double whole) {
    return whole > 0 ? part / whole : 0;
}

}  // namespace

void offer_stalling_queues(const demand& offered, const analytical::channel_group& group,
                           double ready, prediction& theory) {
    const solutions_by_rates solutions = solve_each_output(offered, group, ready);
    const auto outputs = static_cast<double>(offered.output_loads.size());
    breakdown rows{"outputs"};
    std::vector<double> lengths;
    double all_lost = 0;
    double mean = 0;
    double mean_square = 0;
    double residual = 0;
    for (unsigned output = 0; output < offered.output_loads.size(); ++output) {
        const analytical::channel_group_result& queue =
            solutions.at(sorted_rates_to(offered, output));
        const double load = offered.output_loads[output];
        // A stall needs no room, so all that overflows is real.
        const double lost = queue.loss * (load + group.channels * (1 - ready));
        rows.rows.push_back(
            {{{"output", output}},
             {{"throughput", {}, exact(load - lost, stalling_model)},
              {"delay", {}, exact(ratio_or_zero(queue.queue_mean, load - lost), stalling_model)},
              {"loss", {}, exact(ratio_or_zero(lost, load), stalling_model)}}});
        all_lost += lost;
        mean += queue.queue_mean / outputs;
        mean_square += (queue.queue_variance + std::pow(queue.queue_mean, 2)) / outputs;
        residual = std::max(residual, queue.residual);
        lengths.resize(std::max(lengths.size(), queue.queue_distribution.size()));
        for (std::size_t length = 0; length < queue.queue_distribution.size(); ++length)
            lengths[length] += queue.queue_distribution[length] / outputs;
    }
    const double load =
        std::accumulate(offered.output_loads.begin(), offered.output_loads.end(), 0.0);
    const auto inputs = static_cast<double>(offered.input_loads.size());
    for (const auto& [name, value] :
         {std::pair{"throughput", (load - all_lost) / inputs},
          {"delay", ratio_or_zero(mean * outputs, load - all_lost)},
          {"loss", ratio_or_zero(all_lost, load)},
          {"queue_mean", mean},
          {"queue_variance", std::max(0.0, mean_square - mean * mean)}}) {
        theory.offer(name, exact(value, stalling_model, residual));
    }
    theory.distributions["queue"] = {1, lengths};
    theory.breakdowns.push_back(std::move(rows));
}

// Q = E[A(A - 1)] / (2 (1 - E[A])), with the stalls as one more sender.
double delay_of_stalling_queues(const demand& offered, double ready) {
    double queued = 0;
    double carried = 0;
    for (unsigned output = 0; output < offered.output_loads.size(); ++output) {
        double busy = 1 - ready;
        double pairs = 0;
        for (const double rate : sorted_rates_to(offered, output)) {
            pairs += busy * rate;
            busy += rate;
        }
        queued += pairs > 0 ? pairs / (1 - busy) : 0;
        carried += offered.output_loads[output];
    }
    return ratio_or_zero(queued, carried);
}

double wait_for_credits(double load, unsigned credits, unsigned round_trip) {
    if (credits >= round_trip || load == 0) return 0;
    const analytical::channel_group servers{static_cast<int>(credits), std::nullopt};
    return solve_batch_group(servers, analytical::batch_distribution(std::vector(round_trip, load)))
               .queue_mean /
           load;
}

}  // namespace crosspoint::tb
