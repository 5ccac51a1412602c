#include "tb/sources/demand.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "support/text/matrix_reader.hpp"
#include "tb/scenario/derived_values.hpp"
#include "traffic/slotted/sources.hpp"

namespace crosspoint::tb {
namespace {

constexpr double longest_packet = 1e6;

std::vector<double> packet_lengths_of(const scenario& subject) {
    if (!subject.has("length-matrix")) {
        return {subject.has("packet-length") ? subject.real("packet-length") : 1};
    }
    const std::string& path = subject.text("length-matrix");
    const std::vector<support::matrix_row> rows = support::read_matrix(path);
    if (rows.size() != subject.count("ports") ||
        rows[0].values.size() != subject.count("outputs")) {
        throw std::invalid_argument(fmt::format(
            "{}: it has {} rows of {} values, but the switch has {} inputs and {} outputs", path,
            rows.size(), rows[0].values.size(), subject.count("ports"), subject.count("outputs")));
    }
    std::vector<double> lengths;
    for (const support::matrix_row& row : rows) {
        for (const double length : row.values) {
            if (length < 1 || length > longest_packet) {
                throw std::invalid_argument(
                    fmt::format("{}:{}: a mean length is from 1 to {} cells, not {}", path,
                                row.line, longest_packet, length));
            }
            lengths.push_back(length);
        }
    }
    return lengths;
}

// Longer packets take a larger share of the cells than of the packets.
traffic::pattern cell_shares(const demand& packets) {
    const traffic::pattern& routing = packets.routing;
    if (packets.packet_lengths.size() == 1) return routing;
    std::vector<double> cells;
    for (unsigned input = 0; input < routing.inputs(); ++input) {
        for (unsigned output = 0; output < routing.outputs(); ++output) {
            cells.push_back(routing.share(input, output) * packets.packet_length(input, output));
        }
    }
    return {routing.inputs(), routing.outputs(), std::move(cells)};
}

std::vector<double> loads_of(const scenario& subject, const demand& packets) {
    if (subject.has("idle-time")) {
        std::vector<double> loads;
        for (const double idle : per_input(subject, "idle-time")) {
            const double busy = packets.packet_length(static_cast<unsigned>(loads.size()));
            loads.push_back(busy / (busy + idle));
        }
        return loads;
    }
    if (subject.has("input-loads")) return per_input(subject, "input-loads");
    const double load = subject.has("load")    ? subject.real("load")
                        : subject.has("frame") ? 1.0 / subject.count("frame")
                                               : 1.0;
    return std::vector(subject.count("ports"), load);
}

traffic::pattern pattern_of(const scenario& subject) {
    using traffic::pattern;
    const unsigned inputs = subject.count("ports");
    const unsigned outputs = subject.count("outputs");
    if (subject.has("hotspot")) return pattern::hotspot(inputs, outputs, subject.real("hotspot"));
    if (subject.has("matrix")) return pattern::from_file(inputs, outputs, subject.text("matrix"));
    if (subject.has("unbalance")) {
        return pattern::unbalanced(inputs, outputs, subject.real("unbalance"));
    }
    if (subject.is("pattern", "diagonal")) return pattern::diagonal(inputs, outputs);
    if (subject.is("pattern", "log-diagonal")) return pattern::log_diagonal(inputs, outputs);
    return pattern::uniform(inputs, outputs);
}

demand work_out_demand(const scenario& subject) {
    const traffic::pattern routing = pattern_of(subject);
    demand offered{
        .routing = routing, .packet_lengths = packet_lengths_of(subject), .destinations = routing};
    offered.input_loads = loads_of(subject, offered);
    offered.destinations = cell_shares(offered);
    offered.output_loads = offered.destinations.output_loads(offered.input_loads);
    return offered;
}

}  // namespace

std::vector<key> load_keys(double most) {
    return {
        {.name = "input-loads",
         .type = key_type::reals,
         .most = most,
         .help = "A load for each input, in place of load"},
        {.name = "load",
         .unit = "cells a slot, or packets a mean transfer time",
         .most = most,
         .fallback = "0.5",
         .when = {unless("input-loads")},
         .help = "Traffic offered to each input"},
    };
}

std::vector<key> packet_keys() {
    const key idle{.name = "idle-time",
                   .type = key_type::reals,
                   .unit = "slots",
                   .most = 1e12,
                   .help = "Mean gap between an input's packets, in place of load"};
    std::vector<key> loads = load_keys();
    for (key& load : loads) load.when.push_back(unless(idle.name));
    const key by_pair{
        .name = "length-matrix",
        .type = key_type::path,
        .help = "CSV of mean packet lengths: a row for each input, a column for each output"};
    const key length{.name = "packet-length",
                     .unit = "cells a packet",
                     .least = 1,
                     .most = longest_packet,
                     .fallback = "5",
                     .when = {unless(by_pair.name)},
                     .help = "Mean length of a geometric packet"};
    return joined({{idle}, loads, {by_pair, length}});
}

std::vector<key> pattern_keys() {
    return {
        {.name = "pattern",
         .type = key_type::choice,
         .choices = {"uniform", "hotspot", "diagonal", "log-diagonal", "unbalanced", "matrix"},
         .fallback = "uniform",
         .help = "Where traffic goes"},
        {.name = "hotspot",
         .most = 1e9,
         .excludes_least = true,
         .fallback = "2",
         .when = {{"pattern", {"hotspot"}}},
         .help = "How many times as likely output 0 is as another"},
        {.name = "unbalance",
         .most = 1,
         .fallback = "0.5",
         .when = {{"pattern", {"unbalanced"}}},
         .help = "The share for an input's own output; the rest is uniform over all"},
        {.name = "matrix",
         .type = key_type::path,
         .required = true,
         .when = {{"pattern", {"matrix"}}},
         .help = "CSV of shares: a row for each input, summing to 1"},
    };
}

std::vector<key> joined(std::initializer_list<std::vector<key>> parts) {
    std::vector<key> keys;
    for (const std::vector<key>& part : parts) keys.insert(keys.end(), part.begin(), part.end());
    return keys;
}

std::vector<double> per_input(const scenario& subject, std::string_view key) {
    const std::vector<double>& values = subject.reals(key);
    const unsigned inputs = subject.count("ports");
    if (values.size() == 1) return std::vector(inputs, values.front());
    if (values.size() != inputs) {
        subject.refuse(key, fmt::format("has {} values, but `ports` is {}", values.size(), inputs));
    }
    return values;
}

const demand& demand_of(const scenario& subject) {
    return derived_values::of(subject, work_out_demand);
}

double demand::packet_length(unsigned input) const {
    if (packet_lengths.size() == 1) return packet_lengths.front();
    double mean = 0;
    for (unsigned output = 0; output < routing.outputs(); ++output) {
        mean += routing.share(input, output) * packet_length(input, output);
    }
    return mean;
}

double demand::start_probability(unsigned input) const {
    return traffic::start_probability(input_loads[input], packet_length(input));
}

double demand::mean_load() const {
    // Summing the differences keeps the mean of equal loads exact.
    const double first = input_loads.front();
    const double excess =
        std::accumulate(input_loads.begin(), input_loads.end(), 0.0,
                        [&](double sum, double load) { return sum + (load - first); });
    return first + excess / static_cast<double>(input_loads.size());
}

bool demand::is_uniform() const {
    return destinations.is_uniform() &&
           std::adjacent_find(input_loads.begin(), input_loads.end(), std::not_equal_to{}) ==
               input_loads.end();
}

bool is_bernoulli(const scenario& subject) {
    return subject.is("traffic", "bernoulli") ||
           (subject.is("traffic", "packets") && subject.is("packet-length", "1"));
}

}  // namespace crosspoint::tb
