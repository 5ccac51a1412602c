#pragma once

#include <memory>
#include <vector>

#include "rtl_models/stages/staged_fabric.hpp"

namespace crosspoint::rtl {

/// What comes out of a fabric's stages.
struct stage_ends {
    link<cell_list> refused{};
    link<line_list> lines{};  ///< Out of the last.
    std::vector<link<cell_list>> drops{};
};

/// Adds each stage as one block, for a fabric that has `wide` elements.
stage_ends add_wide_stages(circuit& parts, const staged_parameters& given,
                           const std::shared_ptr<stage_probe>& probe);

}  // namespace crosspoint::rtl
