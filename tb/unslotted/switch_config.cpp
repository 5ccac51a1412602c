#include "tb/unslotted/switch_config.hpp"

#include <fmt/core.h>

#include "tb/scenario/buffer.hpp"

namespace crosspoint::tb {
namespace {

std::vector<double> output_rates_of(const scenario& subject) {
    const std::vector<double>& rates = subject.reals("output-rates");
    const unsigned outputs = subject.count("outputs");
    if (rates.size() == 1) return std::vector(outputs, rates.front());
    if (rates.size() != outputs) {
        subject.refuse("output-rates",
                       fmt::format("has {} values, but `outputs` is {}", rates.size(), outputs));
    }
    return rates;
}

}  // namespace

rtl::packet_switch_config packet_switch_of(const scenario& subject) {
    using enum rtl::grant_order;
    return {.inputs = subject.count("ports"),
            .outputs = subject.count("outputs"),
            // An input that is never empty behaves the same with any buffer.
            .buffer = subject.is("traffic", "saturated") ? std::nullopt : buffer_of(subject),
            .output_buffer = buffer_of(subject, "output-buffer"),
            .planes = subject.count("planes"),
            .speedup = subject.real("speedup"),
            .line_rates = output_rates_of(subject),
            .order = subject.is("arbiter", "random")        ? random
                     : subject.is("arbiter", "round-robin") ? round_robin
                                                            : first_blocked,
            .seed = static_cast<std::uint64_t>(subject.integer("seed")),
            .within_input = subject.is("input-order", "random")     ? rtl::input_order::random
                            : subject.is("input-order", "priority") ? rtl::input_order::priority
                                                                    : rtl::input_order::first_come,
            .urgent_share = subject.has("urgent-share") ? subject.real("urgent-share") : 0};
}

}  // namespace crosspoint::tb
