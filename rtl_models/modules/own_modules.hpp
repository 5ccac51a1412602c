#pragma once

#include <functional>
#include <memory>

#include "rtl_models/fabrics/fabrics.hpp"
#include "rtl_models/fabrics/speedup.hpp"

/// Blocks that have more structure on SystemC than one module, as `circuit::offer_module` takes
/// them. Each keeps time by the clock edge, and so declines where its inputs come later than that.
namespace crosspoint::rtl {

class switch_module;

using module_offer = std::function<void(module_site&)>;

/// The scheduler's own module, which may have one for each stage of each iteration.
module_offer scheduler_module_of(const scheduler_makers& makers, switch_size size,
                                 link<request_matrix> requests, link<matching> chosen);

struct core_links {
    link<cell_list> arrivals;
    link<room_list> room;
    link<cell_list> crossed;
    link<cell_list> drops;
};

/// The core's modules, on a faster clock of their own.
module_offer faster_core_module(const circuit& core, double speedup, const core_links& links);

}  // namespace crosspoint::rtl
