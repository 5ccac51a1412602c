#include "tb/sources/demand.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "tb/scenario/derived_values.hpp"
#include "tb/scenario/units.hpp"
#include "tb/sources/batch_traffic.hpp"
#include "tb/sources/matrix_files.hpp"
#include "tb/sources/packet_sizes.hpp"
#include "traffic/slotted/sources.hpp"

namespace crosspoint::tb {
namespace {

// Each output has inputs of its own, which share its batches evenly. Any inputs left over are idle.
std::vector<double> rates_of_batches(const scenario& subject) {
    const std::vector<double> batch = batch_of(subject);
    double mean = 0;
    for (std::size_t cells = 0; cells < batch.size(); ++cells) {
        mean += static_cast<double>(cells) * batch[cells];
    }
    const std::size_t outputs = subject.count("outputs");
    const std::size_t each = subject.count("ports") / outputs;
    std::vector<double> rates(subject.count("ports") * outputs);
    for (std::size_t input = 0; input < each * outputs; ++input) {
        rates[input * outputs + input / each] = mean / static_cast<double>(each);
    }
    return rates;
}

// The values of `matrix` or `rates`, or those that `batch` implies; empty without any of them.
std::vector<double> traffic_by_pair(const scenario& subject) {
    if (subject.has("batch")) return rates_of_batches(subject);
    if (subject.has("matrix")) return read_share_matrix(subject);
    if (!subject.has("rates")) return {};
    if (!subject.is("pattern", "matrix")) subject.refuse("pattern", "does not apply with `rates`");
    return read_rate_matrix(subject, subject.is("traffic", "poisson") ? highest_poisson_load : 1);
}

void cut_sizes_into_cells(const scenario& subject, demand& packets) {
    constexpr double most_cells = 1e9;
    std::map<std::uint32_t, double> weights;
    for (const auto& [bytes, weight] : sizes_of(subject)) {
        const double cells = std::max(1.0, std::ceil(bytes / unit_bytes_of(subject)));
        if (cells > most_cells) {
            subject.refuse(subject.has("lengths") ? "lengths" : "lengths-from",
                           fmt::format("has a packet of {:.3g} cells, and the most is 1e9", cells));
        }
        if (weight > 0) weights[static_cast<std::uint32_t>(cells)] += weight;
    }
    traffic::size_mix in_cells;
    for (const auto& [cells, weight] : weights) {
        packets.listed_lengths.push_back(cells);
        packets.length_weights.push_back(weight);
        in_cells.push_back({static_cast<double>(cells), weight});
    }
    packets.packet_lengths = {traffic::mean_size(in_cells)};
}

void set_lengths(const scenario& subject, const std::vector<double>& by_pair, demand& packets) {
    if (!subject.is("traffic", "packets")) return;
    if (!sizes_of(subject).empty()) {
        cut_sizes_into_cells(subject, packets);
        return;
    }
    if (subject.has("length-matrix")) {
        std::vector<double> shares = by_pair;
        const traffic::pattern& routing = packets.routing;
        for (unsigned pair = 0; by_pair.empty() && pair < routing.inputs() * routing.outputs();
             ++pair) {
            shares.push_back(routing.share(pair / routing.outputs(), pair % routing.outputs()));
        }
        packets.packet_lengths = read_length_matrix(subject, shares);
    } else {
        packets.packet_lengths = {subject.real("packet-length")};
    }
    if (!subject.is("lengths", "fixed") || subject.is("packet-length", "1")) return;
    for (const double length : packets.packet_lengths) {
        if (length != std::floor(length)) {
            subject.refuse("packet-length", "must be a whole number with `lengths` = fixed");
        }
        packets.listed_lengths.push_back(static_cast<std::uint32_t>(length));
    }
}

// An idle input sends nothing, but a pattern needs shares for it all the same.
traffic::pattern pattern_from(const scenario& subject, std::vector<double> weights) {
    const unsigned outputs = subject.count("outputs");
    for (auto row = weights.begin(); row != weights.end(); row += outputs) {
        if (std::accumulate(row, row + outputs, 0.0) == 0) std::fill(row, row + outputs, 1.0);
    }
    return {subject.count("ports"), outputs, std::move(weights)};
}

// `rates` and `batch` set each input's load, and a row of zeros in `matrix` makes it 0.
void apply_row_sums(const scenario& subject, const std::vector<double>& by_pair,
                    std::vector<double>& loads) {
    const unsigned outputs = subject.count("outputs");
    for (std::size_t input = 0; input < loads.size(); ++input) {
        const double* const row = &by_pair[input * outputs];
        const double sum = std::accumulate(row, row + outputs, 0.0);
        if (subject.has("rates") || subject.has("batch")) {
            loads[input] = subject.is("traffic", "poisson") ? sum : std::min(sum, 1.0);
        } else if (sum == 0) {
            const bool is_given =
                subject.has("input-loads") && subject.reals("input-loads").size() > 1;
            const bool has_load = subject.has("input-loads") || subject.has("idle-time") ||
                                  (subject.has("load") && !subject.has("trace"));
            if (!has_load || (is_given && loads[input] > 0)) {
                subject.refuse(
                    "matrix",
                    fmt::format("has a row of zeros, which makes input {} idle, but {}", input,
                                has_load ? "`input-loads` gives it a load"
                                         : "this traffic sends from every input"));
            }
            loads[input] = 0;
        }
    }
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
    if (subject.has("unbalance")) {
        return pattern::unbalanced(inputs, outputs, subject.real("unbalance"));
    }
    if (subject.is("pattern", "diagonal")) return pattern::diagonal(inputs, outputs);
    if (subject.is("pattern", "log-diagonal")) return pattern::log_diagonal(inputs, outputs);
    return pattern::uniform(inputs, outputs);
}

demand work_out_demand(const scenario& subject) {
    const std::vector<double> by_pair = traffic_by_pair(subject);
    const traffic::pattern routing =
        by_pair.empty() ? pattern_of(subject) : pattern_from(subject, by_pair);
    demand offered{.routing = routing, .packet_lengths = {1}, .destinations = routing};
    set_lengths(subject, by_pair, offered);
    if (subject.has("rates") && subject.has("length-matrix")) {
        // Rates count cells, and the routing counts packets.
        std::vector<double> packets = by_pair;
        for (std::size_t pair = 0; pair < packets.size(); ++pair) {
            packets[pair] /= offered.packet_lengths[pair];
        }
        offered.routing = pattern_from(subject, std::move(packets));
    }
    offered.input_loads = loads_of(subject, offered);
    if (!by_pair.empty()) apply_row_sums(subject, by_pair, offered.input_loads);
    offered.destinations = cell_shares(offered);
    offered.output_loads = offered.destinations.output_loads(offered.input_loads);
    return offered;
}

}  // namespace

std::vector<key> load_keys(double most) {
    const key load{.name = "load",
                   .unit = "cells a slot, or packets a mean transfer time",
                   .most = most,
                   .fallback = "0.5",
                   .when = {unless("rates"), unless("input-loads")},
                   .help = "Traffic offered to each input"};
    key of_busiest = load;
    of_busiest.fallback.clear();
    of_busiest.when = {{"rates"}, unless("input-loads")};
    of_busiest.help = "With rates, to the busiest";
    return {
        {.name = "rates",
         .type = key_type::path,
         .help = "CSV of offered rates, a row for each input, in place of pattern"},
        {.name = "input-loads",
         .type = key_type::reals,
         .unit = load.unit,
         .most = most,
         .when = {unless("rates")},
         .help = "A load for each input, in place of load"},
        load,
        of_busiest,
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
    const condition counts_cells{"lengths", {"geometric", "fixed"}};
    const key by_pair{
        .name = "length-matrix",
        .type = key_type::path,
        .when = {counts_cells},
        .help = "CSV of mean packet lengths: a row for each input, a column for each output"};
    const key length{.name = "packet-length",
                     .unit = "cells a packet",
                     .least = 1,
                     .most = longest_mean_packet,
                     .fallback = "5",
                     .when = {counts_cells, unless(by_pair.name)},
                     .help = "The mean length of geometric packets, or the length of fixed ones"};
    return joined({{idle}, loads, size_keys("geometric"), {by_pair, length}});
}

std::vector<key> pattern_keys() {
    const key pattern{
        .name = "pattern",
        .type = key_type::choice,
        .choices = {"uniform", "hotspot", "diagonal", "log-diagonal", "unbalanced", "matrix"},
        .fallback = "uniform",
        .when = {unless("rates")},
        .help = "Where traffic goes"};
    // `rates` is a matrix to all who ask for the pattern.
    key of_rates = pattern;
    of_rates.fallback = "matrix";
    of_rates.when = {{"rates"}};
    return {
        pattern,
        of_rates,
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
         .when = {{"pattern", {"matrix"}}, unless("rates")},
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

double demand::longest_burst() const {
    if (length_weights.empty()) {
        return *std::max_element(packet_lengths.begin(), packet_lengths.end());
    }
    traffic::size_mix by_cells;
    for (std::size_t at = 0; at < listed_lengths.size(); ++at) {
        const double length = listed_lengths[at];
        by_cells.push_back({length, length * length_weights[at]});
    }
    return traffic::mean_size(by_cells);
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
