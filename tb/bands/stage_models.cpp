#include "tb/bands/stage_models.hpp"

#include <crosspoint/traffic/cell.hpp>

#include <fmt/core.h>

#include <cmath>

#include "analytical/stages/stages.hpp"
#include "tb/scenario/stages.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

constexpr double butterfly_errors[] = {
#include "data/bands/butterfly.inc"
};
constexpr double clos_errors[] = {
#include "data/bands/clos.inc"
};

enum stage_axis : std::size_t { radix_axis, stages_axis, stage_buffer_axis, stage_load_axis };

std::optional<settings> stages_at(const char* fabric, double ports, const grid_point& point) {
    constexpr double line_slots = 1 << 23;
    const bool is_limited = point[stage_buffer_axis] != endless;
    if (ports > traffic::max_ports || (!is_limited && point[stage_load_axis] > 0.95))
        return std::nullopt;
    settings keys{
        {"fabric", fabric},
        {"ports", fmt::format("{}", ports)},
        {"radix", fmt::format("{}", point[radix_axis])},
        {"load", fmt::format("{:.6f}", point[stage_load_axis])},
        {"engine", "fast"},
        {"precision", "0.015"},
        {"max-duration",
         fmt::format("{:.0f}", std::max(4096.0, line_slots / ports / point[stages_axis]))}};
    if (is_limited) keys.set("buffer", fmt::format("{}", point[stage_buffer_axis]));
    return keys;
}

std::optional<grid_point> locate_stages(const scenario& subject) {
    const std::vector<unsigned> widths = stage_widths(subject);
    if (widths[1] != widths[0]) return std::nullopt;
    return grid_point{1.0 * widths[0], static_cast<double>(widths.size()),
                      subject.has("buffer") ? subject.count("buffer") : endless,
                      demand_of(subject).mean_load()};
}

model_values solve_stages(const scenario& subject) {
    const auto stages = analytical::solve_independent_stages(
        stage_widths(subject), demand_of(subject).mean_load(), subject.optional_integer("buffer"));
    double delay = 0;
    double loss = 0;
    for (const analytical::stage_result& stage : stages) {
        delay += stage.delay;
        loss += (1 - loss) * stage.loss;
    }
    model_values values;
    if (delay > 0) values.metrics["delay"] = delay;
    if (subject.has("buffer"))
        values.metrics.insert({{"throughput", stages.back().throughput}, {"loss", loss}});
    return values;
}

calibrated_model stage_model(std::string name, std::vector<grid_axis> axes) {
    axes.push_back({"load", {0.1, 0.4, 0.6, 0.8, 0.9, 1}, false});
    const auto is_limited = [](const grid_point& at) { return at[stage_buffer_axis] != endless; };
    return {
        .name = std::move(name),
        .title = "independent stages (Kruskal and Snir)",
        .page = "docs/theory/stages.md",
        .axes = std::move(axes),
        .metrics = {"throughput", "delay", "loss"},
        .rows = {{"Unlimited buffers", std::not_fn(is_limited)}, {"Limited buffers", is_limited}},
        .locate = locate_stages,
        .solve = solve_stages};
}

}  // namespace

const calibrated_model& butterfly_approximation() {
    static const calibrated_model model = [] {
        calibrated_model made = stage_model("butterfly", {{"radix", {2, 4, 8, 16}},
                                                          {"stages", {2, 3, 4, 8}},
                                                          {"buffer", {1, 2, 4, 16, endless}}});
        made.scenario_at = [](const grid_point& at) {
            return stages_at("butterfly", std::pow(at[radix_axis], at[stages_axis]), at);
        };
        made.measured = butterfly_errors;
        return made;
    }();
    return model;
}

const calibrated_model& clos_approximation() {
    static const calibrated_model model = [] {
        calibrated_model made = stage_model(
            "clos",
            {{"radix", {2, 4, 8, 16}}, {"stages", {3}}, {"buffer", {0, 1, 2, 4, 16, endless}}});
        made.scenario_at = [](const grid_point& at) {
            return stages_at("clos", at[radix_axis] * at[radix_axis], at);
        };
        made.measured = clos_errors;
        return made;
    }();
    return model;
}

}  // namespace crosspoint::tb
