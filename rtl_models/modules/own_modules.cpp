#include "rtl_models/modules/own_modules.hpp"

#include <crosspoint/rtl_models/scheduler_modules.hpp>

#include "rtl_models/modules/described_switch.hpp"
#include "rtl_models/modules/module_site.hpp"
#include "rtl_models/modules/pulsed_switch.hpp"

namespace crosspoint::rtl {

module_offer scheduler_module_of(const scheduler_makers& makers, switch_size size,
                                 link<request_matrix> requests, link<matching> chosen) {
    return [=](module_site& site) {
        if (!site.is_fed_at_edge()) return;
        std::unique_ptr<scheduler_module> made =
            makers.module ? makers.module(site.name())
                          : std::make_unique<wrapped_scheduler>(site.name(), *makers.plain(), size);
        made->requests_i(site.signal(requests));
        made->matching_o(site.signal(chosen));
        site.adopt(std::move(made), {});
    };
}

module_offer faster_core_module(const circuit& core, double speedup, const core_links& links) {
    return [=](module_site& site) {
        if (!site.is_fed_at_edge()) return;
        const auto make_core = [&](const char* name) {
            return std::make_unique<described_switch>(name, core, site.slot_period());
        };
        pulsed_switch::build(site, make_core, speedup,
                             pulsed_switch::half_pulse(site.slot_period(), speedup), links, "core");
    };
}

}  // namespace crosspoint::rtl
