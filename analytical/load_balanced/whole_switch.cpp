// Chooses a method for each output, refuses what is too large, and weighs the paths together.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <crosspoint/analytical/errors.hpp>
#include <map>
#include <numeric>
#include <stdexcept>

#include "analytical/arguments.hpp"
#include "analytical/load_balanced/input_chain.hpp"
#include "analytical/load_balanced/meetings.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double max_operations = 3e11;
constexpr double max_bytes = 1.5e9;
constexpr double max_ports = 1024;
constexpr std::size_t max_ports_with_paths = 64;

double ratio(double part, double whole) {
    return whole > 0 ? part / whole : 0;
}

std::vector<output_traffic> traffic_by_output(const load_balanced_switch& fabric) {
    std::vector<output_traffic> outputs;
    for (std::size_t j = 0; j < fabric.inputs.size(); ++j)
        outputs.push_back({fabric.inputs, j, {}, fabric.buffer});
    for (const packet_input& input : fabric.inputs) {
        const std::vector<double> rates = cell_rates(input);
        for (output_traffic& output : outputs) output.rates.push_back(rates[output.output]);
    }
    return outputs;
}

void require_steady_state(const output_traffic& traffic) {
    const double offered = std::reduce(traffic.rates.begin(), traffic.rates.end());
    const bool one_sender =
        offered == *std::max_element(traffic.rates.begin(), traffic.rates.end());
    if (traffic.buffer || offered < 1 - 1e-12 || one_sender) return;
    throw unstable(fmt::format(
        "unlimited buffers have no steady state: output {} is offered {:.6g} cells a slot",
        traffic.output, offered));
}

/// Every output's plan. Outputs that identical inputs load alike share one.
class switch_plan {
public:
    switch_plan(const std::vector<output_traffic>& outputs, load_balanced_method method)
        : method_(method) {
        const std::vector<packet_input>& inputs = outputs[0].inputs;
        for (const packet_input& input : inputs) {
            const auto [least, most] = std::minmax_element(input.end.begin(), input.end.end());
            alike_ = alike_ && input.start == inputs[0].start && *least == *most &&
                     *least == inputs[0].end[0];
            independent_ = independent_ && std::pow(1 - *least, inputs.size()) < 1e-17;
        }
        const std::string model = fmt::format("a load-balanced switch of {} ports", inputs.size());
        double operations = 0;
        double bytes = 0;
        for (const output_traffic& traffic : outputs) {
            require_steady_state(traffic);
            if (!add(traffic)) continue;
            // Working memory is freed after each output, but the paths' figures are kept.
            const double paths = static_cast<double>(jobs_.back().stages * inputs.size());
            require_within_limit(model, operations += jobs_.back().plan.operations, "operations",
                                 max_operations);
            require_within_limit(model, bytes + jobs_.back().plan.bytes, "bytes", max_bytes);
            bytes += paths * sizeof(path_figures);
        }
    }

    [[nodiscard]] std::vector<output_solution> solve(const meetings& pattern) const {
        std::vector<output_solution> solutions;
        solutions.reserve(jobs_.size());
        for (const job& next : jobs_)
            solutions.push_back(next.plan.solve(pattern.orders(next.output, next.stages)));
        return solutions;
    }

    [[nodiscard]] std::size_t solution_of(std::size_t output) const { return job_of_[output]; }

private:
    struct job {
        std::size_t output;
        std::size_t stages;  ///< One if all central stages are alike.
        output_plan plan;
    };

    /// Returns whether the output needed a job of its own.
    bool add(const output_traffic& traffic) {
        const double share = traffic.inputs[0].routing[traffic.output];
        const bool identical = method_ != load_balanced_method::kronecker && alike_ &&
                               std::all_of(traffic.inputs.begin(), traffic.inputs.end(),
                                           [&](const packet_input& input) {
                                               return input.routing[traffic.output] == share;
                                           });
        job_of_.push_back(identical ? job_of_share_.emplace(share, jobs_.size()).first->second
                                    : jobs_.size());
        if (job_of_.back() < jobs_.size()) return false;
        const std::size_t stages = identical ? 1 : traffic.ports();
        jobs_.push_back({traffic.output, stages, plan_for(traffic, identical, stages)});
        return true;
    }

    [[nodiscard]] output_plan plan_for(const output_traffic& traffic, bool identical,
                                       std::size_t stages) const {
        const bool unused = *std::max_element(traffic.rates.begin(), traffic.rates.end()) == 0;
        if (unused || (independent_ && method_ == load_balanced_method::quickest)) {
            return plan_independent(traffic, stages);
        }
        if (identical) return plan_lumped(traffic);
        if (method_ == load_balanced_method::lumped) {
            throw std::invalid_argument(
                "the lumped chain needs identical inputs and one packet length");
        }
        return plan_kronecker(traffic);
    }

    load_balanced_method method_;
    bool alike_ = true;
    bool independent_ = true;
    std::vector<job> jobs_;
    std::vector<std::size_t> job_of_;
    std::map<double, std::size_t> job_of_share_;
};

/// Sums over paths, each weighted by what its figures are shares of.
struct weighted_paths {
    double cells = 0;
    double lost = 0;
    double waited = 0;
    double packets = 0;
    double broken = 0;

    void add(const path_figures& path, double path_cells, double pair_packets) {
        cells += path_cells;
        lost += path_cells * path.loss;
        waited += path_cells * (1 - path.loss) * path.delay;
        packets += pair_packets;
        broken += pair_packets * path.packet_loss;
    }
    [[nodiscard]] path_figures mean() const {
        return {ratio(lost, cells), ratio(broken, packets), ratio(waited, cells - lost)};
    }
};

class result_builder {
public:
    result_builder(std::size_t ports, const meetings& pattern)
        : ports_(ports), pattern_(pattern), positions_(ports) {
        result_.pairs.resize(ports * ports);
        if (ports <= max_ports_with_paths) result_.paths.resize(ports * ports * ports);
    }

    void add(const output_traffic& traffic, const output_solution& solution) {
        result_.residual = std::max(result_.residual, solution.residual);
        for (std::size_t input = 0; input < ports_; ++input) {
            if (traffic.rates[input] > 0) add_pair(input, traffic, solution);
        }
    }

    load_balanced_result finish() && {
        for (const weighted_paths& position : positions_)
            result_.positions.push_back(position.mean());
        const path_figures mean = pairs_.mean();
        result_.overall = {mean.loss, mean.delay, ratio(least_broken_, pairs_.packets),
                           mean.packet_loss};
        result_.throughput = (pairs_.cells - pairs_.lost) / static_cast<double>(ports_);
        return std::move(result_);
    }

private:
    void add_pair(std::size_t input, const output_traffic& traffic,
                  const output_solution& solution) {
        const std::size_t output = traffic.output;
        const double cells = traffic.rates[input];
        const double packets = cells * traffic.inputs[input].end[output];
        const bool stages_differ = solution.paths.size() > 1;
        weighted_paths stages;
        double worst = 0;
        for (std::size_t stage = 0; stage < ports_; ++stage) {
            const std::size_t position = pattern_.position(input, stage, output);
            const path_figures& path = solution.paths[stages_differ ? stage : 0][position];
            positions_[position].add(path, cells, packets);
            stages.add(path, 1, 1);
            worst = std::max(worst, path.packet_loss);
            if (!result_.paths.empty())
                result_.paths[(input * ports_ + stage) * ports_ + output] = path;
        }
        const path_figures mean = stages.mean();
        const double at_most = std::min(1.0, stages.broken);
        result_.pairs[input * ports_ + output] = {mean.loss, mean.delay, worst, at_most};
        pairs_.add({mean.loss, at_most, mean.delay}, cells, packets);
        least_broken_ += packets * worst;
    }

    std::size_t ports_;
    const meetings& pattern_;
    std::vector<weighted_paths> positions_;
    weighted_paths pairs_;
    double least_broken_ = 0;
    load_balanced_result result_;
};

}  // namespace

load_balanced_result solve_load_balanced(const load_balanced_switch& fabric,
                                         load_balanced_method method) {
    require_inputs(fabric.inputs);
    if (fabric.buffer) require_at_least("buffer", *fabric.buffer, 1);
    require_within_limit("a load-balanced switch", static_cast<double>(fabric.inputs.size()),
                         "ports", max_ports);
    const meetings pattern(fabric);
    const std::vector<output_traffic> outputs = traffic_by_output(fabric);
    const switch_plan plan(outputs, method);
    const std::vector<output_solution> solutions = plan.solve(pattern);

    result_builder builder(outputs.size(), pattern);
    for (const output_traffic& traffic : outputs)
        builder.add(traffic, solutions[plan.solution_of(traffic.output)]);
    return std::move(builder).finish();
}

}  // namespace crosspoint::analytical
