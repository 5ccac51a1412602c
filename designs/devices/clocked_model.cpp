#include "designs/devices/clocked_model.hpp"

#include <fmt/core.h>

namespace crosspoint::designs {

clocked_model::clocked_model(const rtl_module& rtl, const compiled_design& compiled,
                             const module_wires& wires, std::uint64_t seed)
    : rtl_(rtl), compiled_(compiled), wires_(wires), seed_(seed) {}

void clocked_model::power_up() {
    model_.emplace(compiled_, rtl_.power_up, seed_);
    drive(wires_.tied_high, true);
    cycle_ = -std::int64_t{rtl_.reset_cycles};
}

void clocked_model::reset() {
    drive(wires_.reset, true);
    for (unsigned i = 0; i < rtl_.reset_cycles; ++i) {
        lower_clock();
        raise_clock();
    }
    drive(wires_.reset, false);
}

void clocked_model::evaluate() {
    if (const char* reason = model_->evaluate()) {
        throw std::invalid_argument(fmt::format(
            "{}, {} {}", cycle_ < 0 ? "during reset" : fmt::format("in cycle {}", cycle_),
            rtl_.sources.top, compiled_.call.restore(reason)));
    }
}

void clocked_model::lower_clock() {
    drive(wires_.clock, false);
    evaluate();
}

void clocked_model::raise_clock() {
    if (vcd_) sample();
    drive(wires_.clock, true);
    if (!wires_.clock.pins.empty()) evaluate();
    if (vcd_) sample();
    ++cycle_;
}

void clocked_model::record(std::ostream* out) {
    vcd_.reset();
    if (out == nullptr) return;
    std::vector<vcd_writer::variable> variables;
    for (const port& each : compiled_.ports) {
        for (std::size_t element = 0; element < each.elements; ++element) {
            variables.push_back(
                {each.elements == 1 ? each.name : fmt::format("{}({})", each.name, element),
                 each.element_width});
        }
    }
    vcd_.emplace(*out, rtl_.sources.top, std::move(variables));
}

void clocked_model::sample() {
    std::vector<std::string> values;
    const std::vector<port>& ports = compiled_.ports;
    for (std::size_t index = 0; index < ports.size(); ++index) {
        const std::size_t width = ports[index].element_width;
        for (std::size_t bit = 0; bit < ports[index].width(); ++bit) {
            if (bit % width == 0) values.emplace_back(width, '0');
            if (model_->get({index, ports[index].offset_by_significance(bit)})) {
                values.back()[width - 1 - bit % width] = '1';
            }
        }
    }
    vcd_->sample(cycle_, values);
}

}  // namespace crosspoint::designs
