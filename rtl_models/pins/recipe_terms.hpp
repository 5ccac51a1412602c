#pragma once

#include <crosspoint/rtl_models/switch_recipe.hpp>

#include <functional>
#include <memory>
#include <string_view>

#include "rtl_models/fabrics/slotted_fabric.hpp"

namespace crosspoint::rtl {

struct switch_recipe::terms {
    switch_size size;
    unsigned classes = 1;
    unsigned channels = 1;
    bool refuses = false;     ///< Whether it can refuse an offer.
    bool multicasts = false;  ///< Whether it takes several copies of a cell at once.
    /// The switch as it is after reset, with random streams that depend on `instance`.
    std::function<std::unique_ptr<slotted_fabric>(std::string_view instance)> build{};
};

}  // namespace crosspoint::rtl
