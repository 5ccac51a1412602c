#include "tb/bands/unslotted_models.hpp"

#include <algorithm>
#include <functional>

#include "tb/bands/unslotted_grids.hpp"
#include "tb/bands/unslotted_terms.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

namespace grids = unslotted_grids;
using analytical::unslotted_model;

constexpr double square_errors[] = {
#include "data/bands/unslotted.inc"
};
constexpr double square_paper_errors[] = {
#include "data/bands/unslotted-paper.inc"
};
constexpr double arbiters_errors[] = {
#include "data/bands/unslotted-arbiters.inc"
};
constexpr double rectangular_errors[] = {
#include "data/bands/unslotted-rectangular.inc"
};
constexpr double rectangular_paper_errors[] = {
#include "data/bands/unslotted-rectangular-paper.inc"
};
constexpr double hotspot_errors[] = {
#include "data/bands/unslotted-hotspot.inc"
};
constexpr double hotspot_paper_errors[] = {
#include "data/bands/unslotted-hotspot-paper.inc"
};
constexpr double irregular_errors[] = {
#include "data/bands/unslotted-irregular.inc"
};
constexpr double self_similar_errors[] = {
#include "data/bands/unslotted-self-similar.inc"
};
constexpr double self_similar_paper_errors[] = {
#include "data/bands/unslotted-self-similar-paper.inc"
};
constexpr double saturation_errors[] = {
#include "data/bands/unslotted-saturation.inc"
};

calibrated_model measuring(calibrated_model grid, unslotted_model which,
                           std::span<const double> errors) {
    if (which == unslotted_model::paper) {
        grid.name += "-paper";
        grid.choice = "paper";
    }
    grid.title = title_of(which);
    grid.measured = errors;
    grid.solve = [which](const scenario& subject) {
        const analytical::unslotted_switch fabric = unslotted_switch_of(subject);
        if (!subject.is("traffic", "saturated"))
            return model_values{modelled_values(fabric, solve_unslotted(fabric, which).overall)};
        const auto solved = solve_unslotted_saturation(fabric, which);
        return model_values{
            {{"throughput", solved.mean}, {"blocking_delay", solved.blocking_delay}}};
    };
    return grid;
}

bool all_equal(const std::vector<double>& values) {
    return std::adjacent_find(values.begin(), values.end(), std::not_equal_to{}) == values.end();
}

// The grid's name, and the coordinates that it starts with. Errors shrink as a switch grows at a
// fixed shape, and a band always holds the model's own value, so a larger one counts as the
// largest.
using place = std::pair<std::string, grid_point>;

std::optional<place> place_self_similar(const scenario& subject) {
    grid_point point{std::min(16.0, 1.0 * subject.count("ports"))};
    for (const char* key : {"hurst", "correlation", "time-scales"}) {
        if (!all_equal(subject.reals(key))) return std::nullopt;
        point.push_back(subject.reals(key).front());
    }
    if (subject.count("on-off-sources") != 4) return std::nullopt;
    return place{"unslotted-self-similar", point};
}

std::optional<place> place_queues(const scenario& subject) {
    const double ports = subject.count("ports");
    const double outputs = subject.count("outputs");
    const demand& offered = demand_of(subject);
    const bool has_equal_ports =
        all_equal(offered.input_loads) && all_equal(subject.reals("output-rates"));
    const bool is_uniform = has_equal_ports && offered.destinations.is_uniform();
    const bool is_square = is_uniform && ports == outputs;
    const bool in_order = subject.is("arbiter", "first-blocked");

    if (subject.is("traffic", "self-similar")) {
        // A faster fabric would shorten the bursts' time scales against its own.
        const bool at_line_rate =
            subject.real("speedup") * subject.reals("output-rates").front() == 1;
        return is_square && in_order && at_line_rate ? place_self_similar(subject) : std::nullopt;
    }
    if (!in_order) {
        if (!is_square) return std::nullopt;
        return place{"unslotted-arbiters",
                     {subject.is("arbiter", "random") ? 0.0 : 1.0, std::min(ports, 32.0)}};
    }
    if (is_square) return place{"unslotted", {std::min(ports, 64.0)}};
    if (is_uniform) {
        const double shrunk = std::min(1.0, 32 / ports);
        return place{"unslotted-rectangular", {ports * shrunk, std::min(outputs * shrunk, 64.0)}};
    }
    if (ports > 32) return std::nullopt;
    const double hotspot = subject.has("hotspot") ? subject.real("hotspot") : 0;
    if (has_equal_ports && ports == outputs && hotspot >= 1 && hotspot <= 16 &&
        subject.count("planes") <= 2)
        return place{"unslotted-hotspot", {ports, hotspot}};
    return place{"unslotted-irregular", {grids::between, grids::between}};
}

std::optional<place> place_saturated(const scenario& subject) {
    const auto* pattern =
        std::find(std::begin(grids::patterns), std::end(grids::patterns), subject.text("pattern"));
    if (pattern == std::end(grids::patterns) ||
        subject.count("ports") != subject.count("outputs") ||
        !all_equal(subject.reals("output-rates")) || subject.is("arbiter", "round-robin"))
        return std::nullopt;
    return place{"unslotted-saturation",
                 {static_cast<double>(pattern - std::begin(grids::patterns)),
                  std::min(64.0, 1.0 * subject.count("ports")),
                  subject.has("unbalance") ? subject.real("unbalance") : 0}};
}

}  // namespace

const std::vector<calibrated_model>& unslotted_approximations() {
    using enum unslotted_model;
    static const std::vector<calibrated_model> models{
        measuring(grids::square(), closed_network, square_errors),
        measuring(grids::square(), paper, square_paper_errors),
        measuring(grids::arbiters(), closed_network, arbiters_errors),
        measuring(grids::rectangular(), closed_network, rectangular_errors),
        measuring(grids::rectangular(), paper, rectangular_paper_errors),
        measuring(grids::hotspot(), closed_network, hotspot_errors),
        measuring(grids::hotspot(), paper, hotspot_paper_errors),
        measuring(grids::irregular(), closed_network, irregular_errors),
        measuring(grids::self_similar(), closed_network, self_similar_errors),
        measuring(grids::self_similar(), paper, self_similar_paper_errors),
        measuring(grids::saturated(), finite_sources, saturation_errors)};
    return models;
}

unslotted_band::unslotted_band(const scenario& subject, std::optional<double> relative_load) {
    std::optional<place> found = relative_load ? place_queues(subject) : place_saturated(subject);
    if (!found) return;
    const std::string name = found->first + (subject.is("model", "paper") ? "-paper" : "");
    for (const calibrated_model& model : unslotted_approximations())
        if (model.name == name) model_ = &model;
    point_ = std::move(found->second);
    point_.push_back(subject.count("planes"));
    if (!relative_load) return;
    point_.push_back(subject.has("buffer") ? subject.count("buffer") : endless);
    // Beyond these loads the errors vanish: hardly anything collides, or no input ever idles.
    point_.push_back(std::clamp(*relative_load, 0.02, 4.0));
}

std::optional<interval> unslotted_band::around(const std::string& metric, double value) const {
    const auto factors = model_ != nullptr ? band_at(*model_, point_, metric) : std::nullopt;
    if (!factors) return std::nullopt;
    return interval{value * factors->low, value * factors->high};
}

}  // namespace crosspoint::tb
