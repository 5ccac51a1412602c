#include "tb/bands/sample_draws.hpp"

#include <fmt/core.h>

#include <cmath>
#include <initializer_list>
#include <string>

namespace crosspoint::tb::sample_draws {
namespace {

using traffic::random_stream;

template <class Value>
Value one_of(random_stream& stream, std::initializer_list<Value> values) {
    return values.begin()[stream.below(static_cast<unsigned>(values.size()))];
}

double within(random_stream& stream, interval range) {
    return range.low + (range.high - range.low) * stream.below(1001) / 1000;
}

// Errors change fastest at high loads, so two draws in three are above a half.
double some_load(random_stream& stream) {
    return within(stream, stream.below(3) == 0 ? interval{busiest_load.low, 0.6}
                                               : interval{0.45, busiest_load.high});
}

// Adds the size, the pattern, the load of the busiest port, and the buffer.
settings with_demand(settings written, random_stream& stream, int size, double load) {
    const std::string pattern =
        one_of(stream, {"uniform", "uniform", "hotspot", "diagonal", "unbalanced"});
    if (pattern == "hotspot") {
        const double factor = within(stream, hotspot);
        written.set("hotspot", fmt::format("{:.2f}", factor));
        load *= (size - 1 + factor) / (size * factor);
    } else if (pattern == "unbalanced") {
        written.set("unbalance", fmt::format("{:.2f}", within(stream, unbalance)));
    }
    if (stream.below(5) < 3) {
        const double cells =
            std::exp(within(stream, {std::log(buffer.low), std::log(buffer.high)}));
        written.set("buffer", fmt::format("{:.0f}", cells));
    }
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

}  // namespace crosspoint::tb::sample_draws
