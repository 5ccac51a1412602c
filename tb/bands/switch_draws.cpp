#include "tb/bands/switch_draws.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "tb/bands/one_of.hpp"
#include "tb/bands/pool_models.hpp"

namespace crosspoint::tb::switch_draws {
namespace {

using traffic::random_stream;

double between(random_stream& stream, interval range) {
    return std::lerp(range.low, range.high, stream.below(1001) / 1000.0);
}

double between_logarithms(random_stream& stream, interval range) {
    return std::exp(between(stream, {std::log(range.low), std::log(range.high)}));
}

std::string rounded(double value, int digits = 0) {
    return fmt::format("{:.{}f}", value, digits);
}

// Errors change fastest at high loads.
double some_line_load(random_stream& stream) {
    return between(
        stream,
        one_of<interval>(stream, {{line_load.low, 0.65}, {0.45, 0.85}, {0.75, line_load.high}}));
}

int some_length(random_stream& stream) {
    return one_of(stream, {2, 4, 4, 8, 16, 16, 20});
}

int some_size(random_stream& stream) {
    return one_of(stream, {4, 4, 6, 8, 8, 12, 16, 16, 24, 32, 64});
}

// A run takes at most a few million slots of all its `lines`.
settings with_traffic(settings written, int size, int length, double load, int lines) {
    if (length > 1) written.set("traffic", "packets").set("packet-length", rounded(length));
    written.set("precision", length > 1 ? "0.05" : "0.03");
    written.set("max-duration", rounded((length > 1 ? 8e6 : 3e6) / (lines + 4)));
    return written.set("ports", rounded(size)).set("load", rounded(load, 4)).set("engine", "fast");
}

settings any_pool(random_stream& stream, int size, int length, const std::string& sharing) {
    settings written{{"fabric", "shared"}, {"sharing", sharing}};
    const std::string pattern =
        one_of(stream, {"uniform", "uniform", "hotspot", "diagonal", "unbalanced"});
    written.set("pattern", pattern);
    if (pattern == "hotspot") written.set("hotspot", rounded(between(stream, hotspot), 2));
    if (pattern == "unbalanced") written.set("unbalance", rounded(between(stream, unbalance), 2));
    if (sharing == "dynamic") {
        const double factor = stream.below(3) == 0 ? 1 : between_logarithms(stream, alpha);
        written.set("alpha", rounded(factor, 3));
    }
    const double cells =
        length * std::max(least_pool_packets, size * between_logarithms(stream, {0.4, 16}));
    written.set("buffer", rounded(cells));
    if (stream.below(6) == 0)
        written.set("queue-limit",
                    rounded(std::ceil(cells / between_logarithms(stream, {1, 1.0 * size}))));
    const double load = some_line_load(stream);
    return with_traffic(std::move(written), size, length, load, size);
}

settings any_stages(random_stream& stream, settings written, int length, bool may_be_clos) {
    const auto [width, depth] = one_of<std::pair<int, int>>(
        stream, {{2, 2}, {2, 4}, {2, 6}, {4, 2}, {4, 2}, {4, 3}, {8, 2}});
    const bool is_clos = may_be_clos && depth == 2 && stream.below(2) == 0;
    written.set("fabric", is_clos ? "clos" : "butterfly").set("radix", rounded(width));
    if (stream.below(4) > 0)
        written.set("buffer", rounded(between_logarithms(stream, stage_buffer)));
    const auto size = static_cast<int>(std::lround(std::pow(width, depth)));
    const double load = some_line_load(stream);
    return with_traffic(std::move(written), size, length, load, size * (is_clos ? 3 : depth));
}

}  // namespace

settings pool(random_stream& stream) {
    const int size = some_size(stream);
    const int length = stream.below(2) == 0 ? 1 : some_length(stream);
    const std::string sharing = one_of(
        stream, {"complete", "complete", "dynamic", "dynamic", "dynamic", "push-out", "push-out"});
    const double least_loss = stream.below(6) == 0 ? negligible_pool_loss : 2e-3;
    for (;;) {
        settings written = any_pool(stream, size, length, sharing);
        if (approximate_pool_metrics(scenario(written)).at("loss") > least_loss) return written;
    }
}

settings crosspoints(random_stream& stream) {
    settings written{{"fabric", "buffered-crossbar"}};
    written.set("arbiter", one_of(stream, {"random", "round-robin"}));
    written.set("crosspoint-buffer", one_of(stream, {"1", "1", "2", "2", "4", "4", "8"}));
    written.set("round-trip", one_of(stream, {"1", "1", "1", "1", "2", "4", "4", "8"}));
    const int size = some_size(stream);
    const int length = stream.below(2) == 0 ? 1 : some_length(stream);
    const double load = some_line_load(stream);
    return with_traffic(std::move(written), size, length, load, size);
}

settings copying_voq(random_stream& stream) {
    settings written{{"scheduler", one_of(stream, {"pim", "pim", "islip"})}};
    written.set("iterations", one_of(stream, {"1", "1", "2", "3", "4"}));
    const int size = some_size(stream);
    const int copies = std::min(size, one_of(stream, {2, 2, 3, 4, 4, 8}));
    const int length = stream.below(2) == 0 ? 1 : some_length(stream);
    const double load = some_line_load(stream);
    return with_traffic(written.set("fanout", rounded(copies)), size, length, load / copies, size);
}

settings splitting_fifo(random_stream& stream) {
    settings written{{"fabric", "fifo"}, {"arbiter", one_of(stream, {"random", "round-robin"})}};
    const int size = some_size(stream);
    const int copies = std::min(size / 2, one_of(stream, {2, 2, 3, 4, 4, 8}));
    const double load = between(stream, {line_load.low, 0.8});
    return with_traffic(written.set("fanout", rounded(copies)), size, 1, load / copies, size);
}

settings packet_stages(random_stream& stream) {
    return any_stages(stream, {{"element", "output"}}, some_length(stream), true);
}

settings crossbar_stages(random_stream& stream) {
    const settings written{{"element", one_of(stream, {"fifo", "voq"})}};
    const int length = stream.below(2) == 0 ? 1 : some_length(stream);
    return any_stages(stream, written, length, length == 1);
}

}  // namespace crosspoint::tb::switch_draws
