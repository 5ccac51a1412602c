#include "tb/bands/sampled_models.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <string_view>

#include "tb/bands/modulated_terms.hpp"
#include "tb/bands/sample_draws.hpp"
#include "tb/bands/tagged_terms.hpp"
#include "tb/scenario/speedup.hpp"
#include "tb/sources/packet_traffic.hpp"

namespace crosspoint::tb {
namespace {

namespace draws = sample_draws;

constexpr float none = std::numeric_limits<float>::quiet_NaN();

constexpr float pim_samples[] = {
#include "data/bands/tagged-pim.inc"
};
constexpr float round_robin_samples[] = {
#include "data/bands/tagged-round-robin.inc"
};
constexpr float wavefront_samples[] = {
#include "data/bands/tagged-wavefront.inc"
};
constexpr float weighted_samples[] = {
#include "data/bands/tagged-weighted.inc"
};
constexpr float maximum_samples[] = {
#include "data/bands/tagged-maximum.inc"
};
constexpr float fifo_samples[] = {
#include "data/bands/tagged-fifo.inc"
};
constexpr float bifurcated_samples[] = {
#include "data/bands/tagged-bifurcated.inc"
};
constexpr float sped_up_samples[] = {
#include "data/bands/sped-up.inc"
};
constexpr float pipelined_samples[] = {
#include "data/bands/tagged-pipelined.inc"
};
constexpr float unslotted_samples[] = {
#include "data/bands/unslotted-lengths.inc"
};
constexpr float islip_frame_samples[] = {
#include "data/bands/islip-frame.inc"
};
constexpr float modulated_outputs_samples[] = {
#include "data/bands/modulated-outputs.inc"
};
constexpr float modulated_sped_up_samples[] = {
#include "data/bands/modulated-sped-up.inc"
};
constexpr float modulated_fifo_samples[] = {
#include "data/bands/modulated-fifo.inc"
};
constexpr float modulated_unslotted_samples[] = {
#include "data/bands/modulated-unslotted.inc"
};

/// A value of a key that was sampled, and the model of the plain switch that has it.
struct sampled_variant {
    std::string_view key;
    std::string_view value;
    std::string_view model;
};

// A variant's place in this list is in the files of measurements.
constexpr sampled_variant sampled_variants[] = {
    {"scheduler", "pim", "tagged-pim"},
    {"scheduler", "islip", "tagged-round-robin"},
    {"scheduler", "drrm", "tagged-round-robin"},
    {"scheduler", "wavefront", "tagged-wavefront"},
    {"scheduler", "ilqf", "tagged-weighted"},
    {"scheduler", "iocf", "tagged-weighted"},
    {"scheduler", "maximum-weight", "tagged-maximum"},
    {"scheduler", "lpf", "tagged-maximum"},
    {"scheduler", "maximum-size", "tagged-maximum"},
    {"scheduler", "maximum-weight-age", "tagged-maximum"},
    {"arbiter", "random", "tagged-fifo"},
    {"arbiter", "round-robin", "tagged-fifo"},
    {"arbiter", "matrix", "tagged-fifo"},
    {"contention", "free", "tagged-bifurcated"},
    {"contention", "restricted", "tagged-bifurcated"},
    {"arbiter", "first-blocked", "unslotted-lengths"},
    {"interconnect", "paper", ""}};
constexpr std::string_view sampled_patterns[] = {"uniform", "hotspot", "diagonal", "unbalanced"};

const sampled_variant* variant_of(const scenario& subject) {
    return std::find_if(std::begin(sampled_variants), std::end(sampled_variants),
                        [&](const auto& each) { return subject.is(each.key, each.value); });
}

const std::string_view* sampled_pattern_of(const scenario& subject) {
    return std::find_if(std::begin(sampled_patterns), std::end(sampled_patterns),
                        [&](std::string_view each) { return subject.is("pattern", each); });
}

unsigned sampled_channels_of(const scenario& subject) {
    return subject.has("channels") ? subject.count("channels") : 1;
}

double busiest_load_of(const scenario& subject) {
    const demand& offered = demand_of(subject);
    return std::max(offered.mean_load(),
                    *std::max_element(offered.output_loads.begin(), offered.output_loads.end()) /
                        sampled_channels_of(subject));
}

// The draws round their loads, so the ends are soft.
bool spans(interval range, double value) {
    return value >= 0.98 * range.low && value <= 1.02 * range.high;
}

bool has_one_value(const std::vector<double>& values) {
    return std::adjacent_find(values.begin(), values.end(), std::not_equal_to{}) == values.end();
}

bool has_sampled_demand(const scenario& subject) {
    if (sampled_pattern_of(subject) == std::end(sampled_patterns)) return false;
    const demand& offered = demand_of(subject);
    const auto key_within = [&](std::string_view key, interval range) {
        return !subject.has(key) || spans(range, subject.real(key));
    };
    return subject.count("ports") == subject.count("outputs") * sampled_channels_of(subject) &&
           spans(draws::ports, subject.count("ports")) && has_one_value(offered.input_loads) &&
           busiest_load_of(subject) < 1 && spans(draws::busiest_load, busiest_load_of(subject)) &&
           key_within("hotspot", draws::hotspot) && key_within("unbalance", draws::unbalance) &&
           (!subject.has("buffer") || spans(draws::buffer, subject.count("buffer"))) &&
           !subject.has("output-buffer");
}

// The sampled lengths run from fixed to IMIX, and none is more skewed than the exponential.
bool is_sampled_unslotted(const scenario& subject) {
    if (!subject.is("arbiter", "first-blocked")) return false;
    const std::vector<double>& lines = subject.reals("output-rates");
    const traffic::packet_lengths lengths = lengths_of(subject);
    return has_one_value(lines) && lines.front() == 1 && subject.count("planes") <= 4 &&
           subject.real("speedup") <= 2 && lengths.moment(2) <= 2.7 &&
           lengths.moment(3) <= 1.5 * std::pow(lengths.moment(2), 2) * (1 + 1e-9);
}

bool has_sampled_bursts(const scenario& subject) {
    const double highest = subject.has("planes") && subject.has("buffer") ? draws::busiest_load.high
                                                                          : draws::line_load.high;
    const auto key_within = [&](std::string_view key, interval range) {
        return has_one_value(subject.reals(key)) && spans(range, subject.reals(key).front());
    };
    return key_within("hurst", draws::hurst) && key_within("correlation", draws::correlation) &&
           key_within("time-scales", draws::time_scales) && subject.count("on-off-sources") == 4 &&
           spans({draws::line_load.low, highest}, demand_of(subject).mean_load());
}

// An output queue has none of the keys that tell the variants apart.
std::string_view modulated_name_of(const scenario& subject) {
    if (!has_sampled_bursts(subject) || subject.has("queues")) return {};
    if (subject.has("planes")) return is_sampled_unslotted(subject) ? "modulated-unslotted" : "";
    const bool is_variant = variant_of(subject) != std::end(sampled_variants);
    if (!subject.has("scheduler") && !subject.has("arbiter")) {
        const bool is_plain = !subject.has("interconnect") && !subject.has("interconnect-file");
        return (is_variant || is_plain) && sampled_channels_of(subject) <= 4 ? "modulated-outputs"
                                                                             : "";
    }
    if (!is_variant || subject.optional_integer("latency").value_or(0) > 0) return {};
    if (has_speedup(subject))
        return spans({2, 3}, subject.real("speedup")) ? "modulated-sped-up" : "";
    return subject.has("arbiter") && subject.has("buffer") ? "modulated-fifo" : "";
}

bool forms_a_frame(const scenario& subject) {
    return (subject.is("scheduler", "islip") || subject.is("scheduler", "drrm")) &&
           subject.count("iterations") == 1 && subject.count("latency") == 0 &&
           has_backlog_model(subject) && spans(draws::frame_ports, subject.count("ports")) &&
           spans(draws::frame_load, demand_of(subject).mean_load());
}

std::string_view sampled_name_of(const scenario& subject) {
    if (subject.is("traffic", "self-similar")) return modulated_name_of(subject);
    const sampled_variant* variant = variant_of(subject);
    if (variant == std::end(sampled_variants) || variant->model.empty()) return {};
    if (subject.has("planes"))
        return subject.is("traffic", "poisson") && is_sampled_unslotted(subject) ? variant->model
                                                                                 : "";
    const std::optional<double> length = geometric_length_of(subject);
    if (!length || !spans(draws::packet_length, *length)) return {};
    if (subject.has("queues") && subject.count("queues") != 2 && subject.count("queues") != 4)
        return {};
    const unsigned latency = subject.has("latency") ? subject.count("latency") : 0;
    if (has_speedup(subject))
        return latency == 0 && spans({1.5, 3}, subject.real("speedup")) ? "sped-up" : "";
    if (latency == 0) return variant->model;
    return latency <= 4 && subject.has("scheduler") ? "tagged-pipelined" : "";
}

}  // namespace

const std::vector<sampled_model>& sampled_models() {
    constexpr auto tagged = "tagged queue among its rivals";
    // Self-similar runs are long, so their samples are fewer and further apart.
    constexpr double few_samples_reach = 2.6;
    static const std::vector<sampled_model> models{
        {"tagged-pim", tagged, "`pim`", 1200, draws::pim, solve_tagged, pim_samples, usual_reach,
         300},
        {"tagged-round-robin", tagged, "`islip`, `drrm`", 2200, draws::round_robin, solve_tagged,
         round_robin_samples, usual_reach, 400},
        {"tagged-wavefront", tagged, "`wavefront`", 400, draws::wavefront, solve_tagged,
         wavefront_samples},
        {"tagged-weighted", tagged, "`ilqf`, `iocf`", 400, draws::weighted, solve_tagged,
         weighted_samples},
        {"tagged-maximum", tagged, "Maximum matchings", 600, draws::maximum, solve_tagged,
         maximum_samples},
        {"tagged-fifo", tagged, "`fifo`", 800, draws::fifo, solve_tagged, fifo_samples},
        {"tagged-bifurcated", tagged, "`bifurcated`", 800, draws::bifurcated, solve_tagged,
         bifurcated_samples, usual_reach, 350},
        {"sped-up", "output queue behind a tagged queue", "With `speedup`", 1000, draws::sped_up,
         solve_tagged, sped_up_samples},
        {"tagged-pipelined", "interleaved tagged queues", "With `latency`", 800, draws::pipelined,
         solve_tagged, pipelined_samples},
        {"unslotted-lengths", "mean values with residual transfers", "`unslotted`", 1000,
         draws::unslotted, solve_mean_values, unslotted_samples, usual_reach, 900},
        {"islip-frame", "pointers that nearly form a frame", "`islip`, `drrm` in a frame", 120,
         draws::frame, solve_frame, islip_frame_samples},
        {"modulated-outputs", "queue of shaped lines",
         "Self-similar: `output`, `mctg`, `load-balanced`", 260, draws::modulated_outputs,
         solve_modulated_outputs, modulated_outputs_samples, few_samples_reach},
        {"modulated-sped-up", "queue of shaped lines behind a tagged queue",
         "Self-similar, with `speedup`", 70, draws::modulated_sped_up, solve_modulated_sped_up,
         modulated_sped_up_samples, few_samples_reach},
        {"modulated-fifo", "FIFO of a shaped line", "Self-similar: `fifo`", 110,
         draws::modulated_fifo, solve_modulated_inputs, modulated_fifo_samples, few_samples_reach},
        {"modulated-unslotted", "mean values under bursts", "Self-similar: `unslotted`", 180,
         draws::modulated_unslotted, solve_mean_values, modulated_unslotted_samples,
         few_samples_reach},
    };
    return models;
}

std::vector<const sampled_model*> sampled_models_of(const scenario& subject) {
    if (subject.has("scheduler-file") || subject.has("arbiter-file") ||
        !has_sampled_demand(subject))
        return {};
    const std::string_view name = sampled_name_of(subject);
    std::vector<const sampled_model*> found;
    for (const sampled_model& model : sampled_models()) {
        if (model.name == name || (model.solve == solve_frame && forms_a_frame(subject)))
            found.push_back(&model);
    }
    return found;
}

likeness likeness_of(const scenario& subject, const analytical::tagged::crossbar_result& solved) {
    const bool is_slotted = !subject.has("planes");
    double choices = variant_of(subject) == std::end(sampled_variants) ? 1 : 4;
    for (const char* key : {"iterations", "queues", "planes", "channels"}) {
        if (subject.has(key)) choices = subject.count(key);
    }
    const double pace = has_speedup(subject)     ? subject.real("speedup")
                        : subject.has("latency") ? subject.count("latency") + 1
                                                 : 1;
    const double bursts = subject.has("time-scales") ? subject.reals("time-scales").front()
                          : is_slotted ? std::log2(geometric_length_of(subject).value_or(1))
                                       : lengths_of(subject).moment(2);
    // Another model has other errors, so it counts as another pattern.
    const auto pattern = is_slotted && has_backlog_model(subject)
                             ? std::ssize(sampled_patterns)
                             : sampled_pattern_of(subject) - sampled_patterns;
    likeness place{{static_cast<double>(variant_of(subject) - sampled_variants),
                    static_cast<double>(pattern), 1 / choices, std::log2(subject.count("ports")),
                    bursts, std::log2(pace), busiest_load_of(subject), solved.busiest_queue,
                    solved.busiest_output, -std::log10(std::max(solved.loss, 1e-8))}};
    for (double& value : place.values) value = std::round(100 * value);
    return place;
}

}  // namespace crosspoint::tb
