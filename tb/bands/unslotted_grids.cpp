#include "tb/bands/unslotted_grids.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "tb/bands/unslotted_terms.hpp"
#include "tb/sources/self_similar_traffic.hpp"

namespace crosspoint::tb::unslotted_grids {
namespace {

std::string text(double value) {
    return fmt::format("{:.6g}", value);
}

// `count` values that rise in equal steps, the last being `ratio` times the first.
std::string ramp(unsigned count, double first, double ratio) {
    std::string list = text(first);
    for (unsigned step = 1; step < count; ++step)
        list += ',' + text(first * (1 + (ratio - 1) * step / (count - 1)));
    return list;
}

settings sized(double ports, double outputs, double planes) {
    return {{"fabric", "unslotted"},
            {"engine", "fast"},
            {"ports", text(ports)},
            {"outputs", text(outputs)},
            {"planes", text(std::min(planes, ports - 1))}};
}

double from_end(const grid_point& at, std::size_t place) {
    return at[at.size() - 1 - place];
}

// Long enough for a few hundred of the queues' own relaxation times, within a budget of packets.
double longest_run(double ports, double load, double buffer, double relative_load) {
    const double relaxing = std::min(50 * buffer * buffer, 1000 / std::pow(1 - relative_load, 2));
    return std::clamp(relaxing * ports, 6e5, 1.2e7) / (ports * load);
}

// The last input is offered `skew` times as much as the first.
std::optional<settings> loaded(settings written, const grid_point& at, double skew = 1) {
    const double relative_load = from_end(at, 0);
    const double buffer = from_end(at, 1);
    if (buffer == endless && relative_load >= 1) return std::nullopt;
    if (buffer != endless) written.set("buffer", text(buffer));
    const unsigned ports = scenario(written).count("ports");
    const auto set_load = [&](double load) -> settings& {
        return skew == 1 ? written.set("load", text(load))
                         : written.set("input-loads", ramp(ports, load, skew));
    };
    constexpr double probe = 0.1;
    const double load =
        probe * relative_load * headroom_of(unslotted_switch_of(scenario(set_load(probe)))).factor;
    const double time = longest_run(ports, load * (1 + skew) / 2, buffer, relative_load);
    return set_load(load).set("max-duration", fmt::format("{:.0f}", time));
}

calibrated_model queue_grid(std::string name, std::vector<grid_axis> axes) {
    axes.push_back({"planes", {1, 2, 4}});
    axes.push_back({"buffer", {1, 4, 12, 64, endless}});
    axes.push_back({"load/capacity", {0.02, 0.5, 0.75, 0.9, 1, 1.15, 4}, false});
    calibrated_model model{std::move(name), "", "docs/theory/unslotted.md"};
    model.axes = std::move(axes);
    model.metrics = {"throughput", "delay", "loss", "blocking_delay", "queue_mean"};
    model.rows = {
        {"Unlimited buffers", [](const grid_point& at) { return from_end(at, 1) == endless; }},
        {"Finite buffers", [](const grid_point& at) { return from_end(at, 1) != endless; }}};
    return model;
}

// The corners are plain switches. Between them lie those on which `calibrate --check` tries the
// band.
std::optional<settings> irregular_at(const grid_point& at) {
    const double ports = std::round(2 * std::pow(16, at[0]));
    const bool is_corner = at[0] == std::round(at[0]) && at[1] == std::round(at[1]);
    if (is_corner) return loaded(sized(ports, at[1] == 0 ? 1 : 64, from_end(at, 2)), at);

    const auto digits = static_cast<unsigned>(std::lround(999 * at[1]));
    const auto outputs =
        static_cast<unsigned>(digits % 2 == 0 ? ports : 1 + std::floor(ports * at[1]));
    settings written = sized(ports, outputs, from_end(at, 2));
    const unsigned pattern = digits / 2 % 5;
    written.set("pattern", pattern < 3 ? patterns[pattern] : pattern == 3 ? "hotspot" : "uniform");
    if (digits / 10 % 2 == 1) written.set("output-rates", ramp(outputs, 0.5, 4));
    return loaded(written, at, 1 + 3 * (digits / 20 % 3));
}

}  // namespace

calibrated_model square() {
    calibrated_model model = queue_grid("unslotted", {{"ports", {2, 4, 16, 64}}});
    model.axes[1].lines = {1, 2, 4, 8};
    model.axes[2].lines = {1, 4, 10, 20, 64, endless};
    model.axes[3].lines = {0.02, 0.4, 0.6, 0.75, 0.85, 0.92, 0.97, 1.05, 1.3, 4};
    model.metrics.insert(model.metrics.end(),
                         {"queue_variance", "delay_second_moment", "blocking_second_moment"});
    model.rows.clear();
    for (const double ports : {4, 16, 64}) {
        model.rows.push_back({fmt::format("{} ports, unlimited buffers, to 85% of capacity", ports),
                              [ports](const grid_point& at) {
                                  return at[0] == ports && at[2] == endless && at[3] <= 0.85;
                              }});
        model.rows.push_back(
            {fmt::format("{} ports, finite buffers", ports),
             [ports](const grid_point& at) { return at[0] == ports && at[2] != endless; }});
    }
    model.scenario_at = [](const grid_point& at) { return loaded(sized(at[0], at[0], at[1]), at); };
    return model;
}

calibrated_model arbiters() {
    calibrated_model model =
        queue_grid("unslotted-arbiters", {{"round-robin", {0, 1}}, {"ports", {2, 4, 32}}});
    model.axes[2].lines = {1, 2};
    model.scenario_at = [](const grid_point& at) {
        return loaded(
            sized(at[1], at[1], at[2]).set("arbiter", at[0] == 1 ? "round-robin" : "random"), at);
    };
    return model;
}

calibrated_model rectangular() {
    calibrated_model model =
        queue_grid("unslotted-rectangular", {{"ports", {2, 8, 32}}, {"outputs", {1, 4, 64}}});
    model.scenario_at = [](const grid_point& at) { return loaded(sized(at[0], at[1], at[2]), at); };
    return model;
}

calibrated_model hotspot() {
    calibrated_model model =
        queue_grid("unslotted-hotspot", {{"ports", {2, 8, 32}}, {"hotspot", {1, 2, 16}, false}});
    model.axes[2].lines = {1, 2};
    model.scenario_at = [](const grid_point& at) {
        return loaded(
            sized(at[0], at[0], at[2]).set("pattern", "hotspot").set("hotspot", text(at[1])), at);
    };
    return model;
}

calibrated_model irregular() {
    calibrated_model model =
        queue_grid("unslotted-irregular",
                   {{"2 or 32 ports", {0, 1}, false}, {"1 or 64 outputs", {0, 1}, false}});
    model.scenario_at = irregular_at;
    return model;
}

calibrated_model self_similar() {
    calibrated_model model =
        queue_grid("unslotted-self-similar", {{"ports", {4, 16}},
                                              {"hurst", {0.75, 0.92}, false},
                                              {"correlation", {0.3, 0.6}, false},
                                              {"time-scales", {1, 2}, false}});
    model.axes[4].lines = {1};
    model.axes[5].lines = {10, 1000, endless};
    model.axes[6].lines = {0.15, 0.45, 0.8};
    model.scenario_at = [](const grid_point& at) -> std::optional<settings> {
        settings written = sized(at[0], at[0], at[4]).set("traffic", "self-similar");
        written.set("hurst", text(at[1]))
            .set("correlation", text(at[2]))
            .set("time-scales", text(at[3]));
        try {
            written = loaded(written, at).value_or(written).set("precision", "0.02");
            const double time =
                std::max(5e6 / at[0], 220 * mixing_time(fitted_inputs(scenario(written))));
            return written.set("max-duration", fmt::format("{:.0f}", time));
        } catch (const std::invalid_argument&) {
            return std::nullopt;  // No such process exists.
        }
    };
    return model;
}

calibrated_model saturated() {
    calibrated_model model = queue_grid("unslotted-saturation", {});
    model.axes = {{"pattern", {0, 1, 2}},
                  {"ports", {16, 64}},
                  {"unbalance", {0, 0.5, 0.95}, false},
                  {"planes", {1, 2, 4}}};
    model.metrics = {"throughput", "blocking_delay"};
    model.rows = {{"Saturated", [](const grid_point& /*at*/) { return true; }}};
    model.scenario_at = [](const grid_point& at) {
        settings written = sized(at[1], at[1], at[3]).set("traffic", "saturated");
        written.set("pattern", patterns[static_cast<int>(at[0])]).set("duration", "100000");
        if (at[0] == 2) written.set("unbalance", text(at[2]));
        return std::optional(written);
    };
    return model;
}

}  // namespace crosspoint::tb::unslotted_grids
