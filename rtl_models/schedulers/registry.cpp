#include "rtl_models/schedulers/registry.hpp"

#include <stdexcept>
#include <string>

namespace crosspoint::rtl {

const std::vector<scheduler_kind>& scheduler_kinds() {
    static const std::vector<scheduler_kind> kinds = {
        {"pim", "Parallel iterative matching: outputs grant and inputs accept, at random", true,
         iterative_design{arbiter_kind::random, side::outputs}},
        {"pim-input-first", "PIM mirrored: inputs choose first, then outputs", true,
         iterative_design{arbiter_kind::random, side::inputs}},
        {"islip", "Round-robin grant and accept; pointers move on a first-iteration match", true,
         iterative_design{arbiter_kind::round_robin, side::outputs}},
    };
    return kinds;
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
    if (const auto* design = std::get_if<iterative_design>(&build)) {
        return make_scheduler(*design, parameters);
    }
    return std::get<scheduler_factory>(build)(parameters);
}

}  // namespace crosspoint::rtl
