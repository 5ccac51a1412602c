#include "tb/oracles/group_oracles.hpp"

#include <crosspoint/analytical/multichannel.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "analytical/arguments.hpp"
#include "analytical/markov/counts.hpp"
#include "analytical/multichannel/batch_cost.hpp"
#include "tb/bands/tagged_terms.hpp"
#include "tb/measure/estimator.hpp"
#include "tb/oracles/flow.hpp"
#include "tb/oracles/sampled_oracles.hpp"
#include "tb/sources/batch_traffic.hpp"

namespace crosspoint::tb {
namespace {

using group_result = analytical::channel_group_result;

constexpr double most_operations = 3e10;

// The outputs, by the sorted rates at which the inputs send to them.
using alike_groups = std::map<std::vector<double>, std::vector<unsigned>>;

alike_groups alike_groups_of(const demand& offered) {
    alike_groups alike;
    for (unsigned output = 0; output < offered.output_loads.size(); ++output) {
        std::vector<double> rates;
        for (unsigned input = 0; input < offered.input_loads.size(); ++input) {
            rates.push_back(offered.input_loads[input] * offered.destinations.share(input, output));
        }
        std::sort(rates.begin(), rates.end());
        alike[rates].push_back(output);
    }
    return alike;
}

void add_weighted(std::vector<double>& sum, const std::vector<double>& part, double weight) {
    sum.resize(std::max(sum.size(), part.size()));
    for (std::size_t index = 0; index < part.size(); ++index) sum[index] += weight * part[index];
}

// The groups' results, pooled the way that the monitor pools them.
class pooled_groups {
public:
    pooled_groups(const demand& offered, std::string model)
        : offered_(offered), model_(std::move(model)), outputs_{"outputs"} {
        outputs_.rows.resize(offered.output_loads.size());
    }

    void add(const std::vector<unsigned>& outputs, const group_result& group) {
        const auto count = static_cast<double>(outputs.size());
        const double share = count / static_cast<double>(outputs_.rows.size());
        carried_ += count * group.throughput;
        waited_ += count * group.throughput * group.delay;
        mean_ += share * group.queue_mean;
        variance_within_ += share * group.queue_variance;
        residual_ = std::max(residual_, group.residual);
        add_weighted(queue_, group.queue_distribution, share);
        add_weighted(delay_, group.delay_distribution, count * group.throughput);
        for (const unsigned output : outputs) {
            load_ += offered_.output_loads[output];
            lost_ += offered_.output_loads[output] * group.loss;
            means_.push_back(group.queue_mean);
            outputs_.rows[output] = {{{"output", output}},
                                     {{"throughput", {}, exact(group.throughput, model_)},
                                      {"delay", {}, exact(group.delay, model_)},
                                      {"loss", {}, exact(group.loss, model_)}}};
        }
    }

    [[nodiscard]] double delay() const { return carried_ > 0 ? waited_ / carried_ : 0; }

    void offer_to(prediction& theory) {
        double variance = variance_within_;
        for (const double mean : means_) {
            variance += std::pow(mean - mean_, 2) / static_cast<double>(means_.size());
        }
        const auto give = [&](std::string_view name, double value) {
            theory.offer(name, exact(value, model_, residual_));
        };
        give("throughput", carried_ / static_cast<double>(offered_.input_loads.size()));
        give("delay", delay());
        give("loss", load_ > 0 ? lost_ / load_ : 0);
        give("queue_mean", mean_);
        give("queue_variance", variance);
        theory.breakdowns.push_back(outputs_);
        if (queue_.empty()) return;
        theory.distributions["queue"] = {1, queue_};
        if (carried_ == 0) return;

        for (double& probability : delay_) probability /= carried_;
        theory.distributions["delay"] = {1, delay_};
        for (const auto& [name, share] : delay_percentiles) {
            double below = 0;
            const auto reached = std::find_if(
                delay_.begin(), delay_.end(),
                [&, wanted = share](double p) { return (below += p) >= wanted - 1e-12; });
            if (reached != delay_.end()) give(name, static_cast<double>(reached - delay_.begin()));
        }
    }

private:
    const demand& offered_;
    std::string model_;
    breakdown outputs_;
    double load_ = 0;
    double lost_ = 0;
    double carried_ = 0;
    double waited_ = 0;
    double mean_ = 0;
    double variance_within_ = 0;
    double residual_ = 0;
    std::vector<double> means_;
    std::vector<double> queue_;
    std::vector<double> delay_;
};

analytical::channel_group group_of(const scenario& subject) {
    return {static_cast<int>(channels_of(subject)), subject.optional_integer("buffer")};
}

pooled_groups solve_batches(const analytical::channel_group& group, const demand& offered) {
    const alike_groups alike = alike_groups_of(offered);
    if (alike.size() > 1) {
        const std::string model = fmt::format("a switch of {} unlike outputs", alike.size());
        double operations = 0;
        for (const auto& [rates, outputs] : alike) {
            operations +=
                cost_of_batch_group(group, analytical::batch_distribution(rates)).operations;
            analytical::require_within_limit(model, operations, "operations or more",
                                             most_operations);
        }
    }
    pooled_groups pooled(offered, "batch-arrival queue");
    for (const auto& [rates, outputs] : alike)
        pooled.add(outputs, solve_batch_group(group, analytical::batch_distribution(rates)));
    return pooled;
}

pooled_groups solve_packets(const analytical::channel_group& group, const demand& offered,
                            double packet_length) {
    constexpr double most_unlike = 8;
    std::map<std::vector<analytical::packet_line>, std::vector<unsigned>> alike;
    for (unsigned output = 0; output < offered.output_loads.size(); ++output) {
        std::vector<analytical::packet_line> lines = lines_to(offered, output);
        std::sort(lines.begin(), lines.end());
        alike[lines].push_back(output);
    }
    analytical::require_within_limit("a switch with packets", static_cast<double>(alike.size()),
                                     "unlike outputs", most_unlike);
    pooled_groups pooled(offered, "chain of the packet lines");
    for (const auto& [lines, outputs] : alike)
        pooled.add(outputs, solve_bursty_group(group, lines, packet_length));
    return pooled;
}

// Beyond the chain's limits, one channel without loss still has a mean between two proved bounds.
void offer_packets(const scenario& subject, const demand& offered, double packet_length,
                   prediction& theory) {
    try {
        solve_packets(group_of(subject), offered, packet_length).offer_to(theory);
    } catch (const analytical::too_large& problem) {
        if (channels_of(subject) > 1 || subject.has("buffer")) {
            theory.notes.push_back(std::string("Delay and loss have no oracle: ") + problem.what());
            return;
        }
        const auto [least, estimate, most] = output_queued_delay(offered, packet_length);
        theory.offer("delay", approximate(estimate, "balance of the queue's second moment",
                                          interval{least, most}));
    }
}

// Every group is alike, and has its own inputs.
void offer_listed_batches(const scenario& subject, prediction& theory) {
    const std::vector<double> batch = batch_of(subject);
    const double mean = analytical::moments_of(batch).mean;
    demand offered = demand_of(subject);
    offered.output_loads.assign(offered.output_loads.size(), mean);
    const unsigned channels = channels_of(subject);
    theory.stable = subject.has("buffer") || mean < channels || batch.size() <= channels + 1;
    if (theory.stable == false) return offer_overload(subject, offered, theory);
    std::vector<unsigned> outputs(offered.output_loads.size());
    std::iota(outputs.begin(), outputs.end(), 0);
    pooled_groups pooled(offered, "batch-arrival queue");
    pooled.add(outputs, solve_batch_group(group_of(subject), batch));
    pooled.offer_to(theory);
}

// The solver takes sources that are all alike.
void offer_periodic(const scenario& subject, const demand& offered, prediction& theory) {
    if (!offered.destinations.is_uniform() && !subject.has("hotspot")) return;
    const std::int64_t frame = subject.integer("frame");
    pooled_groups pooled(offered, "periodic sources");
    for (const auto& [rates, outputs] : alike_groups_of(offered)) {
        const double share =
            offered.output_loads.size() == 1 ? 1 : rates.front() * static_cast<double>(frame);
        pooled.add(outputs, solve_periodic_group(group_of(subject),
                                                 {static_cast<int>(rates.size()), frame, share}));
    }
    pooled.offer_to(theory);
}

}  // namespace

void offer_overload(const scenario& subject, const demand& offered, prediction& theory) {
    const double channels = channels_of(subject);
    double carried = 0;
    for (const double load : offered.output_loads) {
        carried += std::min(load, channels);
        theory.settling_time =
            std::max(theory.settling_time, settling_time(subject, load, load - channels));
    }
    theory.offer("throughput", exact(carried / subject.count("ports"), "capacity of the outputs"));
}

unsigned channels_of(const scenario& subject) {
    return subject.has("channels") ? subject.count("channels") : 1;
}

void predict_groups(const scenario& subject, prediction& theory) {
    if (subject.has("batch")) return offer_listed_batches(subject, theory);
    const demand& offered = demand_of(subject);
    offer_symmetry(subject, offered, theory);
    if (subject.has("buffer") || subject.has("pattern")) theory.stable = true;
    if (!subject.has("buffer")) offer_flow_balance(subject, offered, channels_of(subject), theory);
    if (theory.stable == false) {
        offer_overload(subject, offered, theory);
    } else if (subject.has("frame")) {
        offer_periodic(subject, offered, theory);
    } else if (is_bernoulli(subject) || subject.is("traffic", "saturated") ||
               subject.count("ports") <= channels_of(subject)) {
        // With a channel for each input no cell waits, whatever the bursts.
        solve_batches(group_of(subject), offered).offer_to(theory);
    } else if (const std::optional<double> length = geometric_length_of(subject)) {
        offer_packets(subject, offered, *length, theory);
    } else {
        offer_sampled(subject, theory);
    }
}

void offer_output_queued_bound(const scenario& subject, const demand& offered, prediction& theory) {
    const std::optional<double> length = geometric_length_of(subject);
    if (!length || theory.stable == false || offered.mean_load() == 0) return;
    theory.offer("delay",
                 lower_bound(output_queued_delay(offered, *length).least, "output-queued switch"));
}

}  // namespace crosspoint::tb
