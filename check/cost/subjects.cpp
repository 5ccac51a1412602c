#include <stdexcept>

#include "check/cost/cost.hpp"
#include "designs/devices/pin_finder.hpp"
#include "designs/file/toml_table.hpp"

namespace crosspoint::check {

costed_design design_in_library(const designs::library_module& chosen) {
    return {flatten_library(chosen.top, chosen.parameters), "clk_i"};
}

costed_design design_in_file(const std::filesystem::path& path) {
    const auto of_rtl = [](const designs::rtl_module& rtl) {
        const designs::module_outline outline = designs::outline_design(rtl.sources);
        costed_design design{flatten(outline.verilog), ""};
        if (!rtl.clock.present()) return design;
        const designs::wire clock = designs::pin_finder{rtl, outline.ports}.single(rtl.clock);
        design.clock = outline.ports[clock.pins.front().port].verilog_name;
        return design;
    };
    if (designs::kind_of(path) == "switch") {
        const designs::toml_value root = designs::read_toml(path.string());
        return of_rtl(read_rtl_module(root, std::filesystem::absolute(path).parent_path(), 2));
    }
    const designs::arbiter_file file = designs::read_arbiter_file(path);
    if (!file.plugin.empty()) {
        throw std::invalid_argument(path.string() + ": a plug-in is C++, and only RTL has a cost");
    }
    return file.rtl ? of_rtl(*file.rtl)
                    : design_in_library(require_module(choice_like(file, file.built_in)));
}

}  // namespace crosspoint::check
