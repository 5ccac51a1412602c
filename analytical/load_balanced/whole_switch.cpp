// Chooses a method for each output, and refuses what is too large.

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
#include "analytical/load_balanced/path_sums.hpp"

namespace crosspoint::analytical {
namespace {

constexpr double max_operations = 3e11;
constexpr double max_bytes = 1.5e9;
constexpr double max_ports = 1024;

std::vector<output_traffic> traffic_by_output(const load_balanced_switch& fabric) {
    std::vector<output_traffic> outputs;
    for (std::size_t j = 0; j < fabric.inputs.size(); ++j)
        outputs.push_back({fabric.inputs, j, {}, fabric.buffer});
    for (const packet_input& input : fabric.inputs) {
        const std::vector<double> rates = cell_rates(input);
        for (output_traffic& output : outputs) {
            if (rates[output.output] > 0) output.senders.push_back(output.rates.size());
            output.rates.push_back(rates[output.output]);
        }
    }
    return outputs;
}

void require_steady_state(const output_traffic& traffic) {
    const double offered = std::reduce(traffic.rates.begin(), traffic.rates.end());
    if (traffic.buffer || offered < 1 - 1e-12 || traffic.senders.size() == 1) return;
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
        for (const output_traffic& traffic : outputs) {
            require_steady_state(traffic);
            if (traffic.senders.empty() || !add(traffic)) continue;
            const output_plan& plan = jobs_.back().plan;
            require_within_limit(model, operations += plan.operations, "operations or more",
                                 max_operations);
            require_within_limit(model, plan.bytes, "bytes", max_bytes);
        }
    }

    [[nodiscard]] load_balanced_result solve(const meetings& pattern, std::size_t ports) const {
        path_sums sums(ports, pattern);
        for (const auto& [outputs, identical, plan] : jobs_) {
            const write_orders orders = pattern.orders(*outputs[0], identical ? 1 : ports);
            if (identical) {
                sums.add_by_position(outputs, plan.solve(orders));
            } else {
                sums.add_by_stage(*outputs[0], orders, plan.solve(orders));
            }
        }
        return std::move(sums).finish();
    }

private:
    struct job {
        std::vector<const output_traffic*> outputs;
        bool identical;  ///< Whether the inputs are, which makes all central stages alike.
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
        if (identical && !job_of_share_.emplace(share, jobs_.size()).second) {
            jobs_[job_of_share_[share]].outputs.push_back(&traffic);
            return false;
        }
        jobs_.push_back({{&traffic}, identical, plan_for(traffic, identical)});
        return true;
    }

    [[nodiscard]] output_plan plan_for(const output_traffic& traffic, bool identical) const {
        if (independent_ && method_ == load_balanced_method::quickest) {
            return plan_independent(traffic, identical ? 1 : traffic.ports());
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
    std::map<double, std::size_t> job_of_share_;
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
    return switch_plan(outputs, method).solve(pattern, outputs.size());
}

}  // namespace crosspoint::analytical
