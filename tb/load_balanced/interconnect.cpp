#include "tb/load_balanced/interconnect.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <stdexcept>

#include "rtl_models/load_balanced/fabric.hpp"
#include "support/text/matrix_reader.hpp"
#include "tb/scenario/buffer.hpp"
#include "tb/scenario/derived_values.hpp"
#include "tb/scenario/readings.hpp"

namespace crosspoint::tb {
namespace {

constexpr std::size_t longest_period = 4096;

using permutations = std::vector<std::vector<unsigned>>;

/// Port p leads to `port_sign` · p + `slot_sign` · t.
rtl::connection_pattern cyclic(unsigned ports, int port_sign, int slot_sign) {
    const auto size = static_cast<int>(ports);
    permutations slots(ports, std::vector<unsigned>(ports));
    for (int slot = 0; slot < size; ++slot) {
        for (int port = 0; port < size; ++port) {
            slots[slot][port] = (port_sign * port + slot_sign * slot + size) % size;
        }
    }
    return rtl::connection_pattern(slots);
}

std::vector<unsigned> permutation_of(std::span<const double> values, const std::string& place) {
    std::vector<unsigned> ports;
    std::vector<bool> taken(values.size(), false);
    for (const double value : values) {
        if (value < 0 || value >= static_cast<double>(values.size()) ||
            value != std::floor(value)) {
            throw std::invalid_argument(
                fmt::format("{} is no permutation: {} is not a port from 0 to {}", place, value,
                            values.size() - 1));
        }
        const unsigned port = ports.emplace_back(static_cast<unsigned>(value));
        if (taken[port]) {
            throw std::invalid_argument(
                fmt::format("{} is no permutation: it has {} twice", place, port));
        }
        taken[port] = true;
    }
    return ports;
}

rtl::load_balanced_parameters from_file(const scenario& subject, unsigned ports) {
    const std::string& path = subject.text("interconnect-file");
    support::matrix_table table = read_matrix_table(path, support::matrix_kind::plain);
    permutations first;
    permutations second;
    for (const support::matrix_row& row : table.rows) {
        const std::string line = fmt::format("{}:{}: ", path, row.line);
        const std::span<const double> values = row.values;
        if (values.size() != ports && values.size() != 2 * ports) {
            throw std::invalid_argument(
                fmt::format("{}the row has {} values; with {} ports it needs {} for both stages "
                            "alike, or {} for one after the other",
                            line, values.size(), ports, ports, 2 * ports));
        }
        if (first.size() == longest_period) {
            throw std::invalid_argument(
                fmt::format("{}a pattern has at most {} slots", line, longest_period));
        }
        const bool shared = values.size() == ports;
        first.push_back(
            permutation_of(values.first(ports), line + (shared ? "the row" : "the first stage")));
        second.push_back(permutation_of(values.last(ports), line + "the second stage"));
    }
    rtl::load_balanced_parameters patterns{rtl::connection_pattern(first),
                                           rtl::connection_pattern(second)};
    try {
        rtl::checked_ports(patterns);
    } catch (const std::invalid_argument& problem) {
        throw std::invalid_argument(fmt::format("{}: {}", path, problem.what()));
    }
    table.statements.push_back(
        fmt::format("{} slots, one in each row, and {}", first.size(),
                    first == second ? "both stages alike" : "the first stage before the second"));
    note_reading(subject, "interconnect-file", std::move(table.statements));
    return patterns;
}

rtl::load_balanced_parameters patterns_of(const scenario& subject) {
    const unsigned ports = subject.count("ports");
    if (subject.has("interconnect-file")) return from_file(subject, ports);
    if (subject.is("interconnect", "symmetric"))
        return {cyclic(ports, -1, 1), cyclic(ports, -1, 1)};
    const rtl::connection_pattern forward = cyclic(ports, 1, 1);
    if (subject.is("interconnect", "reversed")) return {forward, cyclic(ports, 1, -1)};
    if (subject.is("interconnect", "rotating")) return {forward.rotating(), forward};
    return {forward, forward};
}

}  // namespace

std::vector<key> interconnect_keys() {
    return {
        {.name = "interconnect",
         .type = key_type::choice,
         .choices = {"paper", "symmetric", "reversed", "rotating", "file"},
         .fallback = "paper",
         .help = "The sequence of connections in the two crossbars"},
        {.name = "interconnect-file",
         .type = key_type::path,
         .required = true,
         .when = {{"interconnect", {"file"}}},
         .help =
             "CSV with a row for each slot: each input's central stage, then each stage's output"}};
}

rtl::load_balanced_parameters load_balanced_parameters_of(const scenario& subject) {
    rtl::load_balanced_parameters parameters = derived_values::of(subject, patterns_of);
    parameters.buffer = buffer_of(subject);
    return parameters;
}

bool meets_each_once(const rtl::connection_pattern& pattern) {
    const unsigned ports = pattern.ports();
    if (pattern.period() != ports) return false;
    std::vector<bool> met(ports * ports, false);
    for (unsigned index = 0; index < met.size(); ++index) {
        met[index % ports * ports + pattern.in_slot(index / ports)[index % ports]] = true;
    }
    return std::find(met.begin(), met.end(), false) == met.end();
}

}  // namespace crosspoint::tb
