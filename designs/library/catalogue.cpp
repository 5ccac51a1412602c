#include "designs/library/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <stdexcept>

#include "designs/library/library.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

struct catalogue_entry {
    std::string_view name, stem;
    bool is_scheduler = false;
    bool iterates = false;
    bool is_weighted = false;
};

constexpr std::array<catalogue_entry, 8> catalogue{{
    {"round-robin", "round_robin_arbiter"},
    {"matrix", "matrix_arbiter"},
    {"weighted-round-robin", "weighted_arbiter", false, false, true},
    {"random", "random_arbiter"},
    {"islip", "islip", true, true},
    {"drrm", "drrm", true, true},
    {"pim", "pim", true, true},
    {"wavefront", "wavefront", true},
}};

unsigned bits_for_weights(const std::vector<unsigned>& weights) {
    unsigned all = 1;
    for (const unsigned weight : weights) all |= weight;
    return static_cast<unsigned>(std::bit_width(all));
}

}  // namespace

std::optional<library_module> module_of(const built_in_choice& choice) {
    for (const catalogue_entry& each : catalogue) {
        if (each.name != choice.name || each.is_scheduler != choice.is_scheduler) continue;
        library_module found{
            fmt::format("crosspoint_{}", each.stem), {}, fmt::format("{}.toml", each.stem)};
        const auto set = [&](const char* name, unsigned value) {
            found.parameters.emplace_back(name, std::to_string(value));
        };
        set(each.is_scheduler ? "INPUTS" : "N", choice.inputs);
        if (each.is_scheduler) set("OUTPUTS", choice.outputs);
        // Each iteration that does anything adds a connection.
        if (each.iterates) {
            set("ITERATIONS", std::min({choice.iterations, choice.inputs, choice.outputs}));
        }
        if (each.is_weighted && !choice.weights.empty()) {
            set("WEIGHT_BITS", bits_for_weights(choice.weights));
        }
        return found;
    }
    return std::nullopt;
}

library_module require_module(const built_in_choice& choice) {
    if (auto found = module_of(choice)) return *found;
    std::vector<std::string_view> names;
    for (const catalogue_entry& each : catalogue) {
        if (each.is_scheduler == choice.is_scheduler) names.push_back(each.name);
    }
    throw std::invalid_argument(
        fmt::format("there is no RTL of the {0} {1}; the {0}s with RTL are {2}",
                    choice.is_scheduler ? "scheduler" : "arbiter", support::in_quotes(choice.name),
                    fmt::join(names, ", ")));
}

arbiter_file library_design(const built_in_choice& choice) {
    const library_module chosen = require_module(choice);
    arbiter_file file = read_arbiter_file(library_folder() / chosen.design_file);
    file.terms.inputs = choice.inputs;
    file.terms.outputs = choice.outputs;
    file.terms.weights = choice.weights;
    file.terms.stated_max_wait = 0;
    if (file.iterations) file.iterations = choice.iterations;
    rtl_spec& rtl = file.rtl.value();
    rtl.sources.parameters = chosen.parameters;
    for (tie_spec& weights : rtl.ties) {
        weights.values.clear();
        for (unsigned port = 0; port < choice.inputs; ++port) {
            weights.values.push_back(file.terms.weight(port));
        }
    }
    return file;
}

built_in_choice choice_like(const arbiter_file& file, std::string name) {
    return {std::move(name),    file.terms.is_scheduler,     file.terms.inputs,
            file.terms.outputs, file.iterations.value_or(1), file.terms.weights};
}

}  // namespace crosspoint::designs
