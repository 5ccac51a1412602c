#include "tb/bands/sample_draws.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <string>
#include <vector>

#include "tb/bands/one_of.hpp"
#include "tb/sources/self_similar_traffic.hpp"

namespace crosspoint::tb::sample_draws {
namespace {

using traffic::random_stream;

double within(random_stream& stream, interval range) {
    return range.low + (range.high - range.low) * stream.below(1001) / 1000;
}

// Errors change fastest at high loads, so two draws in three are above a half.
double some_load(random_stream& stream) {
    return within(stream, stream.below(3) == 0 ? interval{busiest_load.low, 0.6}
                                               : interval{0.45, busiest_load.high});
}

std::string some_buffer(random_stream& stream) {
    return fmt::format("{:.0f}",
                       std::exp(within(stream, {std::log(buffer.low), std::log(buffer.high)})));
}

// Adds the size, the pattern, the load of the busiest port, and the buffer.
settings with_demand(settings written, random_stream& stream, int size, double load,
                     int channels = 1) {
    std::string pattern =
        one_of(stream, {"uniform", "uniform", "hotspot", "diagonal", "unbalanced"});
    if (channels > 1 && pattern != "uniform") pattern = "hotspot";
    if (pattern == "hotspot") {
        const double factor = within(stream, hotspot);
        written.set("hotspot", fmt::format("{:.2f}", factor));
        const int outputs = size / channels;
        load *= (outputs - 1 + factor) / (outputs * factor);
    } else if (pattern == "unbalanced") {
        written.set("unbalance", fmt::format("{:.2f}", within(stream, unbalance)));
    }
    if (stream.below(5) < 3) written.set("buffer", some_buffer(stream));
    written.set("ports", std::to_string(size)).set("pattern", pattern).set("engine", "fast");
    return written.set("load", fmt::format("{:.3f}", load));
}

settings slotted(settings written, random_stream& stream) {
    const int size = one_of(stream, {4, 4, 8, 8, 12, 16, 16, 24, 32, 64});
    const bool has_packets = stream.below(5) < 2;
    if (has_packets) {
        written.set("traffic", "packets");
        written.set("packet-length", one_of(stream, {"2", "4", "4", "6", "8", "12", "16", "20"}));
    }
    const int port_slots = has_packets ? 6'000'000 : 2'000'000;
    written.set("precision", has_packets ? "0.035" : "0.02");
    written.set("max-duration", std::to_string(port_slots / (size + 2)));
    const double load = some_load(stream);
    return with_demand(std::move(written), stream, size, load);
}

settings iterating(random_stream& stream, std::initializer_list<const char*> schedulers) {
    settings written{{"scheduler", one_of(stream, schedulers)}};
    written.set("iterations", one_of(stream, {"1", "1", "1", "2", "2", "3", "3", "4"}));
    return slotted(std::move(written), stream);
}

settings any_voq(random_stream& stream) {
    return one_of(stream, {pim, pim, pim, round_robin, round_robin, round_robin, round_robin,
                           wavefront, weighted, maximum})(stream);
}

// The slots that an input queue needs to forget its bursts, however many ports share the run.
constexpr double input_settling = 90'000;

// A run spans 200 of the slowest source's time scales and 30 of a line's backlog, and each decade
// costs ten times the last. So most samples have few decades, and a costly one has fewer still.
settings with_bursts(settings written, random_stream& stream, double least_port_slots,
                     double least_slots = 0) {
    written.set("traffic", "self-similar").set("precision", "0.03");
    const double size = scenario(written).count("ports");
    if (stream.below(4) == 0) {
        written.set("hurst", fmt::format("{:.2f}", within(stream, hurst)));
        written.set("correlation", fmt::format("{:.2f}", within(stream, correlation)));
    }
    const unsigned lot = stream.below(20);
    for (int decades = lot == 0 ? 4 : lot < 6 ? 3 : 2;; --decades) {
        const std::vector<traffic::mmpp> lines =
            fitted_inputs(scenario(written.set("time-scales", std::to_string(decades))));
        const double backlog_memory =
            lines[0].variance_rate() / std::pow(1 - lines[0].mean_rate(), 2);
        const double port_slots = least_port_slots * std::pow(3, decades - 2);
        const double slots = std::max({port_slots / size, least_slots, 210 * mixing_time(lines),
                                       scenario(written).has("planes") ? 0 : 30 * backlog_memory});
        if (decades == 2 || slots * size < (decades == 3 ? 2 * port_slots : 1e8))
            return written.set("max-duration", fmt::format("{:.0f}", slots));
    }
}

// A busy line has a long memory, so the busiest are drawn in small switches.
settings modulated(settings written, random_stream& stream, int channels = 1) {
    const double load = within(stream, {0.28, line_load.high});
    const int size =
        std::max(2 * channels, load > 0.85 ? one_of(stream, {4, 8, 8, 16, 16, 32})
                                           : one_of(stream, {4, 8, 8, 16, 16, 32, 64}));
    if (channels > 1) {
        written.set("channels", std::to_string(channels));
        written.set("outputs", std::to_string(size / channels));
    }
    return with_demand(std::move(written), stream, size, load, channels);
}

}  // namespace

settings pim(random_stream& stream) {
    return iterating(stream, {"pim"});
}

settings round_robin(random_stream& stream) {
    return iterating(stream, {"islip", "islip", "islip", "drrm"});
}

settings wavefront(random_stream& stream) {
    return slotted({{"scheduler", "wavefront"}}, stream);
}

settings weighted(random_stream& stream) {
    return iterating(stream, {"ilqf", "iocf"});
}

settings maximum(random_stream& stream) {
    return slotted({{"scheduler", one_of(stream, {"maximum-weight", "maximum-weight", "lpf",
                                                  "maximum-size", "maximum-weight-age"})}},
                   stream);
}

settings fifo(random_stream& stream) {
    return slotted(
        {{"fabric", "fifo"},
         {"arbiter", one_of(stream, {"random", "round-robin", "round-robin", "matrix"})}},
        stream);
}

settings bifurcated(random_stream& stream) {
    settings written{{"fabric", "bifurcated"}, {"queues", one_of(stream, {"2", "4"})}};
    written.set("contention", one_of(stream, {"free", "restricted"}));
    return slotted(std::move(written), stream);
}

settings sped_up(random_stream& stream) {
    settings written = stream.below(6) == 0 ? fifo(stream) : any_voq(stream);
    return written.set("speedup", one_of(stream, {"1.5", "1.5", "1.5", "2", "2", "2", "2", "3"}));
}

settings pipelined(random_stream& stream) {
    settings written = any_voq(stream);
    return written.set("latency", one_of(stream, {"1", "1", "2", "2", "4"}));
}

settings unslotted(random_stream& stream) {
    const int size = one_of(stream, {4, 4, 6, 8, 12, 16, 24, 32, 64});
    settings written{{"fabric", "unslotted"}, {"precision", "0.03"}};
    written.set("max-duration", std::to_string(1'000'000 / size));
    written.set("planes", one_of(stream, {"1", "1", "2", "4"}));
    written.set("lengths", one_of(stream, {"exponential", "imix", "imix", "fixed"}));
    if (stream.below(6) == 0) written.set("speedup", one_of(stream, {"1.5", "2"}));
    const double load = some_load(stream);
    return with_demand(std::move(written), stream, size, load);
}

settings frame(random_stream& stream) {
    const int size = one_of(stream, {4, 8, 8, 12, 16, 16, 24, 32});
    settings written{{"scheduler", one_of(stream, {"islip", "islip", "islip", "drrm"})},
                     {"ports", std::to_string(size)},
                     {"load", fmt::format("{:.3f}", within(stream, frame_load))},
                     {"engine", "fast"},
                     {"precision", "0.03"},
                     {"max-duration", "1000000"}};
    if (stream.below(4) > 0) written.set("buffer", some_buffer(stream));
    return written;
}

settings modulated_outputs(random_stream& stream) {
    const std::string fabric = one_of(stream, {"output", "output", "mctg", "load-balanced"});
    const int channels = fabric == "mctg" ? one_of(stream, {2, 4}) : 1;
    settings written = modulated({{"fabric", fabric}}, stream, channels);
    // Only a small buffer loses enough to measure.
    if (stream.below(3) == 0)
        written.set("buffer", one_of(stream, {"3", "4", "6", "8", "12", "16"}));
    return with_bursts(std::move(written), stream, fabric == "load-balanced" ? 1.5e6 : 3e6);
}

settings modulated_sped_up(random_stream& stream) {
    settings written{{"scheduler", one_of(stream, {"islip", "islip", "pim"})},
                     {"iterations", one_of(stream, {"1", "1", "2", "4"})}};
    if (stream.below(4) == 0) written = {{"fabric", "fifo"}, {"arbiter", "round-robin"}};
    written.set("speedup", one_of(stream, {"2", "2", "2", "3"}));
    return with_bursts(modulated(std::move(written), stream), stream, 3e6);
}

settings modulated_fifo(random_stream& stream) {
    settings written = modulated(
        {{"fabric", "fifo"}, {"arbiter", one_of(stream, {"random", "round-robin", "round-robin"})}},
        stream);
    return with_bursts(written.set("buffer", some_buffer(stream)), stream, 2e6, input_settling);
}

settings modulated_unslotted(random_stream& stream) {
    settings written{{"fabric", "unslotted"},
                     {"planes", one_of(stream, {"1", "1", "2", "4"})},
                     {"lengths", one_of(stream, {"exponential", "imix", "imix", "fixed"})}};
    if (stream.below(6) == 0) written.set("speedup", one_of(stream, {"1.5", "2"}));
    written = modulated(std::move(written), stream);
    const bool has_buffer = scenario(written).has("buffer");
    written = with_bursts(std::move(written), stream, has_buffer ? 1.5e6 : 10e6, input_settling);
    // No line stands before these buffers, so a high load needs no long run.
    if (has_buffer && !scenario(written).has("hotspot") && stream.below(5) == 0)
        written.set("load", fmt::format("{:.3f}", within(stream, {0.9, busiest_load.high})));
    return written;
}

}  // namespace crosspoint::tb::sample_draws
