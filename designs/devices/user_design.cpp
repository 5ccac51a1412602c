#include "designs/devices/user_design.hpp"

#include "designs/devices/plugin.hpp"
#include "designs/devices/rtl_scheduler.hpp"
#include "designs/devices/scheduler_device.hpp"
#include "designs/devices/stream_probe.hpp"
#include "rtl_models/schedulers/pipeline.hpp"
#include "rtl_models/schedulers/registry.hpp"

namespace crosspoint::designs {

user_design::user_design(arbiter_file file) : file_(std::move(file)) {
    if (!file_.rtl) return;
    const auto design = std::make_shared<rtl_design>(*file_.rtl, file_.terms);
    probe_stream(design);
    rtl_ = design;
    file_.terms = design->terms;
}

rtl::scheduler_parameters user_design::parameters(unsigned outputs, std::uint64_t seed) const {
    return {.size = {file_.terms.inputs, outputs},
            .iterations = file_.iterations.value_or(1),
            .seed = seed,
            .weights = file_.terms.weights};
}

std::unique_ptr<device> user_design::make_device(std::uint64_t seed) const {
    if (rtl_) return std::make_unique<rtl_device>(rtl_, seed);
    return std::make_unique<scheduler_device>(make_scheduler(file_.terms.outputs, seed),
                                              file_.terms, seed);
}

std::unique_ptr<rtl::scheduler> user_design::make_scheduler(unsigned outputs,
                                                            std::uint64_t seed) const {
    if (rtl_) return make_rtl_scheduler(rtl_, outputs, seed);
    return rtl::delay_grants(file_.plugin.empty()
                                 ? rtl::make_scheduler(rtl::scheduler_of_arbiter(file_.built_in),
                                                       parameters(outputs, seed))
                                 : load_plugin(file_.plugin, parameters(outputs, seed)),
                             file_.terms.latency_steps);
}

std::unique_ptr<rtl::scheduler> user_design::make_reference(std::uint64_t seed) const {
    return rtl::delay_grants(rtl::make_scheduler(rtl::scheduler_of_arbiter(file_.behaves_like),
                                                 parameters(file_.terms.outputs, seed)),
                             file_.terms.latency_steps);
}

}  // namespace crosspoint::designs
