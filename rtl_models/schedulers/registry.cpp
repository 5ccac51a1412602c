#include "rtl_models/schedulers/registry.hpp"

#include <stdexcept>
#include <string>

#include "rtl_models/arguments.hpp"
#include "rtl_models/schedulers/maximum.hpp"
#include "rtl_models/schedulers/qps.hpp"
#include "rtl_models/schedulers/separable.hpp"
#include "rtl_models/schedulers/serena.hpp"
#include "rtl_models/schedulers/wavefront.hpp"

namespace crosspoint::rtl {

const std::vector<scheduler_kind>& scheduler_kinds() {
    static const std::vector<scheduler_kind> kinds = {
        {"pim", "Parallel iterative matching: outputs grant and inputs accept, at random", true,
         iterative_design{arbiter_kind::random, side::outputs}, saturation::own_model},
        {"pim-input-first", "PIM mirrored: inputs choose first, then outputs", true,
         iterative_design{arbiter_kind::random, side::inputs}, saturation::own_model},
        {"islip", "Round-robin grant and accept; pointers move on a first-iteration match", true,
         iterative_design{arbiter_kind::round_robin, side::outputs}, saturation::own_model},
        {"drrm", "Dual round robin: iSLIP mirrored, so each input makes one request", true,
         iterative_design{arbiter_kind::round_robin, side::inputs}, saturation::full_matching},
        {"rrm", "Round-robin matching: iSLIP, but a refused grant moves its pointer too", true,
         make_rrm, saturation::one_an_iteration},
        {"wavefront", "Wrapped wavefront; the first diagonal moves on each slot", false,
         make_wavefront, saturation::full_matching},
        {"ilqf", "Grant and accept the longest queue", true, make_ilqf, saturation::as_pim},
        {"iocf", "Grant and accept the oldest head cell", true, make_iocf},
        {"qps", "Inputs propose in proportion to their queue lengths", true, make_qps,
         saturation::first_as_input_first_pim},
        {"serena", "Merges the last matching with one made from the arrivals", false, make_serena,
         saturation::full_matching, true},
        {"maximum-size", "The most connections", false, make_maximum_size,
         saturation::full_matching},
        {"maximum-weight", "The greatest sum of queue lengths", false, make_maximum_weight,
         saturation::full_matching, true},
        {"maximum-weight-age", "The greatest sum of the head cells' ages", false,
         make_maximum_weight_by_age, saturation::full_matching, true},
        {"lpf", "Longest port first: a maximum-size matching that favours full ports", false,
         make_lpf, saturation::full_matching, true},
        {"fixed-priority", "Grant and accept the lowest port", true, make_fixed_priority,
         saturation::one_an_iteration},
        {"matrix", "Grant and accept the least recently served port", true, make_matrix},
        {"weighted-round-robin", "iSLIP in which an input keeps a grant for up to its weight", true,
         make_weighted_round_robin},
    };
    return kinds;
}

std::string_view scheduler_of_arbiter(std::string_view arbiter) {
    if (arbiter == "random") return "pim";
    return arbiter == "round-robin" ? "islip" : arbiter;
}

const scheduler_kind& find_scheduler(std::string_view name) {
    for (const scheduler_kind& kind : scheduler_kinds()) {
        if (kind.name == name) return kind;
    }
    throw std::invalid_argument("there is no scheduler named '" + std::string(name) + "'");
}

std::unique_ptr<scheduler> make_scheduler(std::string_view name,
                                          const scheduler_parameters& parameters) {
    const auto& build = find_scheduler(name).build;
    checked_size(parameters.size);
    if (const auto* design = std::get_if<iterative_design>(&build)) {
        return make_scheduler(*design, parameters);
    }
    return std::get<scheduler_factory>(build)(parameters);
}

}  // namespace crosspoint::rtl
