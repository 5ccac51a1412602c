#include <crosspoint/tb/recipe.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <string>

#include "rtl_models/pins/recipe_terms.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/slotted/design.hpp"

namespace crosspoint::tb {

rtl::switch_recipe recipe_of(const settings& given) {
    // A fabric may size its queues for saturated traffic, which a platform does not have.
    settings keys = given;
    if (scenario(given).is("traffic", "saturated")) keys.erase("traffic");
    const scenario subject(keys);
    const auto design_of = fabric_of(subject).slotted;
    if (design_of == nullptr) subject.refuse("fabric", "must be a slotted one to go behind pins");

    const slotted_design design = design_of(subject);
    const auto seed = static_cast<std::uint64_t>(subject.integer("seed"));
    const auto build = [keys, design_of, seed](std::string_view instance) {
        const std::uint64_t own_seed = traffic::random_stream(seed, instance, 0).peek() >> 12;
        const scenario reseeded(settings(keys).set("seed", std::to_string(own_seed)));
        return rtl::make_fabric(design_of(reseeded).hardware);
    };
    return rtl::switch_recipe(std::make_shared<rtl::switch_recipe::terms>(
        rtl::switch_recipe::terms{.size = design.size,
                                  .classes = design.classes,
                                  .channels = design.board->rules().per_output,
                                  .refuses = design.refuses,
                                  .multicasts = subject.has("fanout") && !subject.is("fanout", "1"),
                                  .build = build}));
}

}  // namespace crosspoint::tb
