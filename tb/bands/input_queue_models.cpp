#include "tb/bands/input_queue_models.hpp"

#include <crosspoint/analytical/bifurcated.hpp>
#include <crosspoint/analytical/pim.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

constexpr auto voq_page = "docs/theory/voq.md";
constexpr auto fifo_page = "docs/theory/bifurcated.md";

constexpr double pim_best[] = {
#include "data/bands/pim.inc"
};
constexpr double pim_paper[] = {
#include "data/bands/pim-paper.inc"
};
constexpr double pim_refined[] = {
#include "data/bands/pim-refined.inc"
};
constexpr double fifo_best[] = {
#include "data/bands/bifurcated.inc"
};
constexpr double fifo_paper[] = {
#include "data/bands/bifurcated-paper.inc"
};
constexpr double fifo_geo_g_1[] = {
#include "data/bands/bifurcated-geo-g-1.inc"
};
constexpr double saturation_best[] = {
#include "data/bands/bifurcated-saturation.inc"
};
constexpr double saturation_paper[] = {
#include "data/bands/bifurcated-saturation-paper.inc"
};

// The grids end in the buffer and this axis. Errors follow the load relative to the saturation
// throughput, and peak just below 1. The last line is a load of 1 for every switch.
grid_axis load_axis() {
    return {"load/saturation", {0.05, 0.4, 0.7, 0.85, 0.9, 0.96, 1, 1.1, 1.75}, false};
}
double buffer_at(const grid_point& point) {
    return point[point.size() - 2];
}

settings square_switch(double ports) {
    constexpr double port_slots = 1 << 24;
    return {{"ports", fmt::format("{}", ports)},
            {"engine", "fast"},
            {"precision", "0.015"},
            {"max-duration", fmt::format("{:.0f}", port_slots / (ports + 8))}};
}

std::optional<settings> with_traffic(settings written, const grid_point& point, double saturation) {
    if (buffer_at(point) != endless) {
        written.set("buffer", fmt::format("{}", buffer_at(point)));
    } else if (point.back() >= 1) {
        return std::nullopt;
    }
    return written.set("load", fmt::format("{:.6f}", std::min(1.0, point.back() * saturation)));
}

std::optional<grid_point> if_square(const scenario& subject, grid_point point) {
    if (subject.count("ports") != subject.count("outputs")) return std::nullopt;
    return point;
}

double buffer_coordinate(const scenario& subject) {
    return subject.has("buffer") ? subject.count("buffer") : endless;
}

// Without a buffer, throughput and loss are known exactly.
model_values values_of(const scenario& subject, analytical::input_queue_result solved) {
    model_values values{{{"delay", solved.delay},
                         {"queue_mean", solved.queue_mean},
                         {"queue_variance", solved.queue_variance}},
                        solved.residual,
                        {{"queue", {1, std::move(solved.queue_distribution)}}}};
    if (subject.has("buffer")) {
        values.metrics.insert({{"throughput", solved.throughput}, {"loss", solved.loss}});
    }
    return values;
}

std::vector<std::string> queue_metrics() {
    return {"throughput", "delay", "loss", "queue_mean", "queue_variance"};
}

calibrated_model pim_model(calibrated_model model, analytical::pim_model which,
                           std::span<const double> measured) {
    enum : std::size_t { input_first, ports, iterations };
    model.measured = measured;
    model.metrics = queue_metrics();
    // Past 8 iterations a matching of 64 ports is as good as maximal, so more count as 8.
    model.axes = {{"input-first", {0, 1}},
                  {"ports", {2, 4, 8, 16, 32, 64}},
                  {"iterations", {1, 2, 3, 4, 8}},
                  {"buffer", {1, 3, 10, 64, endless}},
                  load_axis()};
    for (const double first : {0, 1}) {
        model.rows.push_back({fmt::format("`{}`, buffer 10, 4 to {} ports, 1 to 4 iterations",
                                          first > 0 ? "pim-input-first" : "pim",
                                          which == analytical::pim_model::best ? 32 : 16),
                              [first](const grid_point& at) {
                                  return at[input_first] == first && buffer_at(at) == 10 &&
                                         at[ports] >= 4 && at[ports] <= 32 && at[iterations] <= 4;
                              }});
    }
    if (which == analytical::pim_model::best) {
        model.rows.push_back({"Unlimited buffers, 4 to 64 ports", [](const grid_point& at) {
                                  return buffer_at(at) == endless && at[ports] >= 4;
                              }});
        model.rows.push_back(
            {"Any buffer, 4 to 64 ports", [](const grid_point& at) { return at[ports] >= 4; }});
        model.rows.push_back(
            {"Any buffer, 2 ports", [](const grid_point& at) { return at[ports] == 2; }});
    } else {
        model.axes[ports].lines = {4, 8, 16};
        model.axes[iterations].lines = {1, 2, 3, 4};
        model.axes[iterations + 1].lines = {10};
        // Their error changes sign at saturation, and peaks again just above it.
        std::vector<double>& loads = model.axes.back().lines;
        loads.insert(loads.end() - 2, {1.03, 1.06});
    }

    model.scenario_at = [](const grid_point& at) {
        const auto size = static_cast<int>(at[ports]);
        const int rounds = std::min(size, static_cast<int>(at[iterations]));
        settings written = square_switch(size);
        written.set("scheduler", at[input_first] > 0 ? "pim-input-first" : "pim");
        written.set("iterations", std::to_string(rounds));
        return with_traffic(written, at,
                            analytical::pim_saturation_throughput({size, size, rounds}));
    };
    model.locate = [](const scenario& subject) {
        const analytical::pim_crossbar crossbar = pim_crossbar_of(subject);
        return if_square(
            subject,
            {crossbar.inputs_choose_first ? 1.0 : 0.0, 1.0 * crossbar.inputs,
             1.0 * std::min({crossbar.iterations, crossbar.inputs, 8}), buffer_coordinate(subject),
             demand_of(subject).mean_load() / analytical::pim_saturation_throughput(crossbar)});
    };
    model.solve = [which](const scenario& subject) {
        return values_of(subject, analytical::solve_pim(
                                      {pim_crossbar_of(subject), demand_of(subject).mean_load(),
                                       subject.optional_integer("buffer")},
                                      which));
    };
    return model;
}

analytical::bifurcated_switch fifos_of(const scenario& subject) {
    return {static_cast<int>(subject.count("ports")), static_cast<int>(subject.count("outputs")),
            subject.has("queues") ? static_cast<int>(subject.count("queues")) : 1,
            demand_of(subject).mean_load(), subject.optional_integer("buffer")};
}

// The nearest switch to a point that starts with ports and queues.
settings fifos_at(const grid_point& at) {
    const double queues = std::min(at[0], at[1]);
    settings written = square_switch(queues * std::floor(at[0] / queues));
    return written.set("fabric", "bifurcated").set("queues", fmt::format("{}", queues));
}

calibrated_model fifo_model(calibrated_model model, analytical::bifurcated_model which,
                            std::span<const double> measured) {
    model.measured = measured;
    model.metrics = queue_metrics();
    model.axes = {{"ports", {2, 4, 8, 16, 64, 256}},
                  {"queues", {1, 2, 4, 8, 16, 64, 256}},
                  {"buffer", {1, 2, 3, 10, 64, endless}},
                  load_axis()};
    // In overload the variance's error peaks between 1.1 and a load of 1, and at a buffer of 2.
    std::vector<double>& loads = model.axes.back().lines;
    loads.insert(loads.end() - 1, {1.2, 1.35, 1.55});
    for (const double ports : {16, 64, 256}) {
        model.rows.push_back(
            {fmt::format("Unlimited buffers, {} ports, to 90% of saturation", ports),
             [ports](const grid_point& at) {
                 return at[0] == ports && buffer_at(at) == endless && at.back() <= 0.9;
             }});
    }
    model.rows.push_back({"Finite buffers, 16 to 256 ports, any load", [](const grid_point& at) {
                              return at[0] >= 16 && buffer_at(at) != endless;
                          }});
    if (which == analytical::bifurcated_model::best) {
        model.rows.push_back(
            {"Any buffer and load, 2 to 8 ports", [](const grid_point& at) { return at[0] < 16; }});
    } else {
        model.axes[0].lines = {16, 64, 256};
        model.axes[1].lines = {1, 2, 4, 8};
        model.axes[2].lines = {3, 10, endless};
    }

    model.scenario_at = [](const grid_point& at) {
        const settings written = fifos_at(at);
        return with_traffic(written, at,
                            analytical::bifurcated_saturation(fifos_of(scenario(written))));
    };
    model.locate = [](const scenario& subject) {
        const analytical::bifurcated_switch fifos = fifos_of(subject);
        return if_square(subject,
                         {1.0 * fifos.inputs, 1.0 * fifos.queues, buffer_coordinate(subject),
                          fifos.load / analytical::bifurcated_saturation(fifos)});
    };
    model.solve = [which](const scenario& subject) {
        return values_of(subject, analytical::solve_bifurcated(fifos_of(subject), which));
    };
    return model;
}

calibrated_model saturation_model(calibrated_model model, analytical::bifurcated_model which,
                                  std::span<const double> measured) {
    model.measured = measured;
    model.metrics = {"throughput"};
    model.axes = {{"ports", {16, 32, 64, 256, 1024}}, {"queues", {1, 2, 4, 8, 16, 32}}};
    for (const double ports : {16, 64, 1024}) {
        model.rows.push_back({fmt::format("{} ports", ports),
                              [ports](const grid_point& at) { return at[0] == ports; }});
    }
    model.scenario_at = [](const grid_point& at) {
        settings written = fifos_at(at);
        written.set("traffic", "saturated").erase("max-duration");
        return std::optional(written.set("warmup", "10000")
                                 .set("duration", fmt::format("{:.0f}", 1e7 / at[0] + 4e4)));
    };
    model.locate = [](const scenario& subject) {
        const analytical::bifurcated_switch fifos = fifos_of(subject);
        return if_square(subject, {1.0 * fifos.inputs, 1.0 * fifos.queues});
    };
    model.solve = [which](const scenario& subject) {
        return model_values{
            {{"throughput", analytical::bifurcated_saturation(fifos_of(subject), which)}}};
    };
    return model;
}

}  // namespace

analytical::pim_crossbar pim_crossbar_of(const scenario& subject) {
    return {.inputs = static_cast<int>(subject.count("ports")),
            .outputs = static_cast<int>(subject.count("outputs")),
            .iterations = static_cast<int>(subject.count("iterations")),
            .inputs_choose_first = subject.is("scheduler", "pim-input-first")};
}

const calibrated_model& pim_approximation(std::string_view model) {
    using which = analytical::pim_model;
    static const auto best =
        pim_model({"pim", "PIM port backlogs", voq_page, "best"}, which::best, pim_best);
    static const auto paper =
        pim_model({"pim-paper", "Nong's tagged queue", voq_page, "paper"}, which::paper, pim_paper);
    static const auto refined = pim_model(
        {"pim-refined", "refined tagged queue", voq_page, "refined"}, which::refined, pim_refined);
    return model == "paper" ? paper : model == "refined" ? refined : best;
}

const calibrated_model& fifo_approximation(std::string_view model) {
    using which = analytical::bifurcated_model;
    static const auto best = fifo_model({"bifurcated", "finite-size Geo/G/1", fifo_page, "best"},
                                        which::best, fifo_best);
    static const auto paper = fifo_model(
        {"bifurcated-paper", "Kim's Geo/Geo/1", fifo_page, "paper"}, which::paper, fifo_paper);
    static const auto geo_g_1 =
        fifo_model({"bifurcated-geo-g-1", "large-switch Geo/G/1", fifo_page, "geo-g-1"},
                   which::geo_g_1, fifo_geo_g_1);
    return model == "paper" ? paper : model == "geo-g-1" ? geo_g_1 : best;
}

const calibrated_model& fifo_saturation_approximation(std::string_view model) {
    using which = analytical::bifurcated_model;
    static const auto best =
        saturation_model({"bifurcated-saturation", "head-of-line balance", fifo_page, "best"},
                         which::best, saturation_best);
    static const auto limit =
        saturation_model({"bifurcated-saturation-paper", "large-switch limit", fifo_page, "paper"},
                         which::paper, saturation_paper);
    return model == "best" ? best : limit;
}

}  // namespace crosspoint::tb
