#include "tb/scenario/own_design.hpp"

#include <fmt/core.h>

namespace crosspoint::tb {

std::optional<designs::arbiter_file> own_design_of(const scenario& subject) {
    const char* name = subject.has("arbiter-file") ? "arbiter-file" : "scheduler-file";
    if (!subject.has(name)) return std::nullopt;
    designs::arbiter_file file = designs::read_arbiter_file(subject.text(name));
    const designs::contract& terms = file.terms;
    const auto require = [&](const char* side, unsigned count) {
        if (subject.count(side) == count) return;
        subject.refuse(side, fmt::format("is {}, but {} is made for {}", subject.count(side),
                                         subject.text(name), count));
    };
    if (!terms.is_scheduler && subject.has("scheduler-file") && subject.count("outputs") > 1) {
        subject.refuse(name, "names an arbiter, which runs as `arbiter-file` in fabric = fifo");
    }
    require("ports", terms.inputs);
    if (terms.is_scheduler) require("outputs", terms.outputs);
    return file;
}

}  // namespace crosspoint::tb
