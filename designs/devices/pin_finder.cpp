#include "designs/devices/pin_finder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "designs/devices/selection.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

selection look_up(const std::string& origin, const std::string& name, direction way,
                  const std::string& top, const std::vector<port>& ports) {
    const bool is_input = way == direction::input;
    try {
        selection found = select_pins(name, ports, is_input);
        if (!found.pins.empty()) return found;
    } catch (const std::invalid_argument& problem) {
        throw error_at(origin, problem.what());
    }
    std::vector<std::string_view> names;
    for (const port& each : ports) {
        if (each.is_input == is_input) names.push_back(each.name);
    }
    throw error_at(origin, fmt::format("{0} has no {1} {2}; its {1}s are: {3}", top,
                                       is_input ? "input" : "output", support::in_quotes(name),
                                       fmt::join(names, ", ")));
}

wire wire_of(std::vector<pin> pins, bool active_low) {
    std::vector<pin_run> runs = runs_of(pins);
    return {std::move(pins), active_low, std::move(runs)};
}

/// The `part`-th of `count` equal numbers. Its bits go by significance, however they are declared.
std::vector<pin> number_in(const std::vector<pin>& all, std::size_t part, std::size_t count) {
    const auto width = static_cast<std::ptrdiff_t>(all.size() / count);
    const auto first = all.begin() + static_cast<std::ptrdiff_t>(part) * width;
    std::vector<pin> pins{first, first + width};
    if (pins.front().port == pins.back().port) std::sort(pins.begin(), pins.end());
    return pins;
}

}  // namespace

std::invalid_argument error_at(const std::string& origin, const std::string& problem) {
    return std::invalid_argument(fmt::format("{}: {}", origin, problem));
}

pin_finder::pin_finder(const rtl_module& rtl, const std::vector<port>& ports)
    : rtl_(rtl), ports_(ports) {}

std::vector<pin> pin_finder::claim(const std::string& origin, const std::string& name,
                                   direction way) {
    selection found = look_up(origin, name, way, rtl_.sources.top, ports_);
    for (const pin each : found.pins) {
        if (way == direction::input && !driven_.insert(each).second) {
            throw error_at(origin, fmt::format("`{}` is driven twice", name));
        }
    }
    return std::move(found.pins);
}

wire pin_finder::bits(const signal_spec& signal, direction way) {
    std::vector<pin> pins;
    for (const std::string& name : signal.ports) {
        const std::vector<pin> more = claim(signal.origin, name, way);
        pins.insert(pins.end(), more.begin(), more.end());
    }
    return wire_of(std::move(pins), signal.active_low);
}

wire pin_finder::single(const signal_spec& signal) {
    std::set<pin> pins;
    for (const std::string& name : signal.ports) {
        const selection found =
            look_up(signal.origin, name, direction::input, rtl_.sources.top, ports_);
        if (found.innermost_width > 1) {
            throw error_at(signal.origin, fmt::format("the width of `{}` is {}, and it must be 1",
                                                      name, found.pins.size()));
        }
        // The elements of an array of interfaces share their clock.
        if (!pins.contains(found.pins.front())) claim(signal.origin, name, direction::input);
        pins.insert(found.pins.begin(), found.pins.end());
    }
    return wire_of({pins.begin(), pins.end()}, signal.active_low);
}

std::vector<wire> pin_finder::words(const signal_spec& signal, direction way, std::size_t count) {
    const wire all = bits(signal, way);
    if (all.pins.size() % count != 0) {
        throw error_at(signal.origin,
                       fmt::format("the width of `{}` is {}, which does not divide into {} words",
                                   fmt::join(signal.ports, ", "), all.pins.size(), count));
    }
    std::vector<wire> result;
    for (std::size_t part = 0; part < count && signal.present(); ++part) {
        result.push_back(wire_of(number_in(all.pins, part, count), signal.active_low));
    }
    return result;
}

std::size_t pin_finder::width_of(const signal_spec& signal, direction way) const {
    std::size_t width = 0;
    for (const std::string& name : signal.ports) {
        width += look_up(signal.origin, name, way, rtl_.sources.top, ports_).pins.size();
    }
    return width;
}

std::size_t pin_finder::innermost_width_of(const signal_spec& signal, direction way) const {
    return look_up(signal.origin, signal.ports.at(0), way, rtl_.sources.top, ports_)
        .innermost_width;
}

void pin_finder::tie(const tie_spec& spec, module_wires& into) {
    const std::vector<pin> all = claim(spec.origin, spec.port, direction::input);
    const std::size_t count = spec.values.size();
    if (all.size() % count != 0) {
        throw error_at(spec.origin,
                       fmt::format("{} bits do not divide into {} values", all.size(), count));
    }
    std::vector<std::string> values;
    for (std::size_t part = 0; part < count; ++part) {
        const std::int64_t value = spec.values[part];
        const std::vector<pin> pins = number_in(all, part, count);
        if (pins.size() < 63 && value >> pins.size() > 0) {
            throw error_at(spec.origin,
                           fmt::format("{} does not fit in {} bits", value, pins.size()));
        }
        for (std::size_t bit = 0; bit < pins.size(); ++bit) {
            if ((value >> std::min<std::size_t>(bit, 63) & 1) == 0) continue;
            into.tied_high.pins.push_back(pins[bit]);
        }
        values.push_back(value < 0 ? "true" : std::to_string(value));
    }
    into.tied.push_back(count == 1 ? fmt::format("{} = {}", spec.port, values[0])
                                   : fmt::format("{} = [{}]", spec.port, fmt::join(values, ", ")));
}

module_wires pin_finder::finish(const std::set<std::string>& except) {
    module_wires wires;
    wires.clock = single(rtl_.clock);
    wires.reset = single(rtl_.reset);
    for (const tie_spec& each : rtl_.ties) {
        if (!except.contains(each.port)) tie(each, wires);
    }
    std::vector<std::size_t> driven(ports_.size());
    for (const pin each : driven_) ++driven[each.port];
    for (std::size_t place = 0; place < ports_.size(); ++place) {
        const port& each = ports_[place];
        if (!each.is_input || driven[place] == each.width()) continue;
        wires.unnamed.push_back(driven[place] == 0
                                    ? each.name
                                    : fmt::format("{} ({} of its {} bits)", each.name,
                                                  each.width() - driven[place], each.width()));
    }
    return wires;
}

}  // namespace crosspoint::designs
