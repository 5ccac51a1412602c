#include "tb/sources/demand.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace crosspoint::tb {
namespace {

std::vector<double> loads_of(const scenario& subject) {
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

demand::demand(const scenario& subject)
    : input_loads(loads_of(subject)),
      destinations(pattern_of(subject)),
      output_loads(destinations.output_loads(input_loads)) {}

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
