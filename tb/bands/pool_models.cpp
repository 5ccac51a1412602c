#include "tb/bands/pool_models.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "tb/bands/tagged_terms.hpp"
#include "tb/scenario/pool.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

using analytical::pool_policy;
using analytical::shared_pool;

constexpr double measured_hotspot[] = {
#include "data/bands/shared-hotspot.inc"
};
constexpr double measured_incast[] = {
#include "data/bands/shared-incast.inc"
};

// Every grid begins with these axes, has one more for its pattern, and ends with the pool's size.
// Policies are numbered as in `pool_policy`. Tightness runs from 0 to 1: alpha from 8 down to 1/8,
// or a queue's limit from the whole pool down to nearly its share of it.
enum : std::size_t {
    policy_axis,
    tightness_axis,
    length_axis,
    ports_axis,
    load_axis_number,
    pattern_axis,
    size_axis
};

// Past this the traffic is a fluid, which only scales with the length.
constexpr double longest_measured_packets = 8;
constexpr double tightest_limit = 0.8;  // The power of the outputs that divides the pool.

std::string number_text(double value) {
    return fmt::format("{:.6g}", value);
}

model_values solve_pool(const scenario& subject) {
    return {approximate_pool_metrics(subject)};
}

settings pool_traffic(const grid_point& at, double ports, double load) {
    const double port_slots = at[length_axis] > 1 ? 1.2e7 : 6e6;
    settings written{{"fabric", "shared"},
                     {"ports", number_text(ports)},
                     {"load", number_text(load)},
                     {"engine", "fast"},
                     {"precision", "0.04"},
                     {"max-duration", fmt::format("{:.0f}", port_slots / (ports + 4))}};
    if (at[length_axis] == 1) return written;
    return written.set("traffic", "packets").set("packet-length", number_text(at[length_axis]));
}

shared_pool pool_at(const grid_point& at, double outputs, double cells) {
    shared_pool pool{std::llround(cells), static_cast<pool_policy>(std::lround(at[policy_axis]))};
    if (pool.policy == pool_policy::dynamic) pool.alpha = std::pow(8, 1 - 2 * at[tightness_axis]);
    if (pool.policy == pool_policy::complete && at[tightness_axis] > 0) {
        const double divisor = std::pow(outputs, tightest_limit * at[tightness_axis]);
        pool.queue_limit = std::llround(std::ceil(cells / divisor));
    }
    return pool;
}

settings with_pool(settings written, const shared_pool& pool) {
    written.set("buffer", std::to_string(pool.cells));
    if (pool.queue_limit) written.set("queue-limit", std::to_string(*pool.queue_limit));
    if (pool.policy == pool_policy::push_out) written.set("sharing", "push-out");
    if (pool.policy != pool_policy::dynamic) return written;
    return written.set("sharing", "dynamic").set("alpha", number_text(pool.alpha));
}

std::optional<grid_point> locate_pool(const scenario& subject, double ports, double pattern,
                                      double size) {
    const auto pool = pool_of<shared_pool>(subject);
    const demand& offered = demand_of(subject);
    const auto [least, most] =
        std::minmax_element(offered.input_loads.begin(), offered.input_loads.end());
    const bool has_limit = pool.queue_limit.value_or(pool.cells) < pool.cells;
    if (*least != *most || (has_limit && pool.policy != pool_policy::complete)) return std::nullopt;
    double tightness = 0;
    if (pool.policy == pool_policy::dynamic)
        tightness = (1 - std::log(pool.alpha) / std::log(8)) / 2;
    if (has_limit) {
        tightness =
            std::log(static_cast<double>(pool.cells) / static_cast<double>(*pool.queue_limit)) /
            (tightest_limit * std::log(subject.count("outputs")));
    }
    return grid_point{
        static_cast<double>(pool.policy),
        std::abs(tightness) < 1e-6 ? 0 : tightness,
        std::min(longest_measured_packets, modelled_packet_length(subject).value_or(1)),
        ports,
        *std::max_element(offered.output_loads.begin(), offered.output_loads.end()),
        pattern,
        size};
}

bool is_square(const scenario& subject) {
    return subject.count("ports") == subject.count("outputs");
}

double packets_per_output(const scenario& subject) {
    return subject.count("buffer") /
           (subject.count("outputs") * modelled_packet_length(subject).value_or(1));
}

calibrated_model pool_model(std::string name, std::span<const double> measured,
                            std::vector<grid_axis> last_axes) {
    calibrated_model model{.name = std::move(name),
                           .title = pool_model_title,
                           .page = "docs/theory/shared.md",
                           .axes = {{"policy", {0, 1, 2}},
                                    {"tightness", {0, 0.5, 1}, false},
                                    {"packet-length", {1, longest_measured_packets}}},
                           .metrics = {"throughput", "delay", "loss", "queue_mean"},
                           .solve = solve_pool,
                           .measured = measured};
    model.axes.insert(model.axes.end(), last_axes.begin(), last_axes.end());
    const std::array policies{"`complete`, with or without a limit", "`dynamic`", "`push-out`"};
    for (std::size_t policy = 0; policy < policies.size(); ++policy) {
        model.rows.push_back({policies.at(policy), [policy](const grid_point& at) {
                                  return at[policy_axis] == static_cast<double>(policy);
                              }});
    }
    return model;
}

calibrated_model hotspot_pool_model() {
    calibrated_model model = pool_model("shared-hotspot", measured_hotspot,
                                        {{"ports", {4, 16, 64}},
                                         {"hot output", {1.1, 3}, false},
                                         {"other outputs", {0.2, 0.8}, false},
                                         {"packets an output", {1, 4, 32}, false}});
    model.scenario_at = [](const grid_point& at) -> std::optional<settings> {
        const double ports = at[ports_axis];
        const double others = at[pattern_axis];
        const double load = std::min(1.0, (at[load_axis_number] + (ports - 1) * others) / ports);
        return with_pool(pool_traffic(at, ports, load)
                             .set("pattern", "hotspot")
                             .set("hotspot", number_text(at[load_axis_number] / others)),
                         pool_at(at, ports, at[size_axis] * ports * at[length_axis]));
    };
    model.locate = [](const scenario& subject) -> std::optional<grid_point> {
        if (!is_square(subject) || !subject.has("hotspot") || subject.real("hotspot") < 1)
            return std::nullopt;
        const std::vector<double>& loads = demand_of(subject).output_loads;
        return locate_pool(subject, subject.count("ports"),
                           *std::min_element(loads.begin(), loads.end()),
                           packets_per_output(subject));
    };
    return model;
}

calibrated_model incast_pool_model() {
    calibrated_model model = pool_model("shared-incast", measured_incast,
                                        {{"outputs", {1, 4, 16}},
                                         {"each output", {1.1, 1.5, 4}, false},
                                         {"inputs an output", {2, 16}},
                                         {"packets an output", {4, 128}, false}});
    model.scenario_at = [](const grid_point& at) -> std::optional<settings> {
        const double outputs = at[ports_axis];
        const double load = std::min(1.0, at[load_axis_number] / at[pattern_axis]);
        return with_pool(
            pool_traffic(at, outputs * at[pattern_axis], load).set("outputs", number_text(outputs)),
            pool_at(at, outputs, at[size_axis] * outputs * at[length_axis]));
    };
    model.locate = [](const scenario& subject) -> std::optional<grid_point> {
        if (!demand_of(subject).destinations.is_uniform()) return std::nullopt;
        const double outputs = subject.count("outputs");
        return locate_pool(subject, outputs, subject.count("ports") / outputs,
                           packets_per_output(subject));
    };
    return model;
}

}  // namespace

std::span<const calibrated_model> pool_approximations() {
    static const std::array models{hotspot_pool_model(), incast_pool_model()};
    return models;
}

const calibrated_model* pool_grid_for(const scenario& subject) {
    const std::vector<double>& loads = demand_of(subject).output_loads;
    const auto [least, most] = std::minmax_element(loads.begin(), loads.end());
    return *most <= 1 ? nullptr : &pool_approximations()[*least <= 1 ? 0 : 1];
}

std::optional<double> modelled_packet_length(const scenario& subject) {
    if (is_bernoulli(subject) || subject.is("traffic", "saturated")) return 1;
    if (!subject.is("traffic", "packets")) return std::nullopt;
    const demand& offered = demand_of(subject);
    if (offered.packet_lengths.size() != 1 || !offered.lengths_are_geometric()) return std::nullopt;
    return offered.packet_lengths.front();
}

std::map<std::string, double> approximate_pool_metrics(const scenario& subject) {
    return pool_metrics(subject, approximate_pool(pool_of<shared_pool>(subject),
                                                  scaled_rates(demand_of(subject), 1),
                                                  modelled_packet_length(subject).value_or(1)));
}

double pool_loss(const shared_pool& pool, const analytical::rate_matrix& rates,
                 double packet_length) {
    double offered = 0;
    double lost = 0;
    for (const analytical::pool_output& own :
         approximate_pool(pool, rates, packet_length).outputs) {
        offered += own.offered;
        lost += own.lost;
    }
    return offered > 0 ? lost / offered : 0;
}

std::map<std::string, double> pool_metrics(const scenario& subject,
                                           const analytical::pool_result& solved) {
    analytical::pool_output all{.waited = 0};
    for (const analytical::pool_output& own : solved.outputs) {
        all.offered += own.offered;
        all.lost += own.lost;
        all.queue_mean += own.queue_mean;
        all.waited =
            all.waited && own.waited ? std::optional(*all.waited + *own.waited) : std::nullopt;
    }
    const double carried = all.offered - all.lost;
    std::map<std::string, double> metrics{
        {"throughput", carried / subject.count("ports")},
        {"loss", all.offered > 0 ? all.lost / all.offered : 0},
        {"queue_mean", all.queue_mean / subject.count("outputs")}};
    if (all.waited && carried > 0) metrics["delay"] = *all.waited / carried;
    return metrics;
}

}  // namespace crosspoint::tb
