#include <stdexcept>

#include "check/cost/cost.hpp"

namespace crosspoint::check {

costed_design design_in_library(const designs::library_module& chosen) {
    return {flatten_library(chosen.top, chosen.parameters), "clk_i"};
}

costed_design design_in_file(const std::filesystem::path& path) {
    const designs::arbiter_file file = designs::read_arbiter_file(path);
    if (!file.plugin.empty()) {
        throw std::invalid_argument(path.string() + ": a plug-in is C++, and only RTL has a cost");
    }
    if (!file.rtl) return design_in_library(require_module(choice_like(file, file.built_in)));
    const designs::signal_spec& clock = file.rtl->clock;
    return {flatten(file.rtl->sources), clock.present() ? clock.ports.front() : ""};
}

}  // namespace crosspoint::check
