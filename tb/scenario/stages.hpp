#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <vector>

#include "tb/scenario/flow_control.hpp"

/// What the keys of a `butterfly` or a `clos` say of its shape.
namespace crosspoint::tb {

inline bool is_clos(const scenario& subject) {
    return subject.has("route");
}

/// The ports of an element in each stage. For a butterfly, as many stages as reach all ports.
inline std::vector<unsigned> stage_widths(const scenario& subject) {
    const unsigned ports = subject.count("ports");
    const unsigned radix = subject.count("radix");
    if (is_clos(subject)) return {radix, ports / radix, radix};
    std::vector<unsigned> widths{radix};
    for (unsigned reached = radix; reached < ports; reached *= radix) widths.push_back(radix);
    return widths;
}

inline bool stages_have_limits(const scenario& subject) {
    return subject.has("buffer") || subject.has("output-buffer") || subject.has("queue-limit");
}

inline bool stages_can_drop(const scenario& subject) {
    return stages_have_limits(subject) && !has_backpressure(subject);
}

/// Whether all cells of an input and an output take one path, through elements that keep order.
inline bool stages_keep_order(const scenario& subject) {
    return !subject.is("element", "load-balanced") &&
           (!is_clos(subject) || subject.is("route", "flow-hash") || subject.count("radix") == 1);
}

}  // namespace crosspoint::tb
