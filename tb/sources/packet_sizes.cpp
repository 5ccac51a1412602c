#include "tb/sources/packet_sizes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "support/text/unicode.hpp"
#include "tb/scenario/derived_values.hpp"
#include "tb/scenario/readings.hpp"
#include "traffic/sizes/size_file.hpp"

namespace crosspoint::tb {
namespace {

// In the order of traffic::size_format.
const std::vector<std::string>& size_format_names() {
    static const std::vector<std::string> names{"auto", "cdf",   "linear-cdf", "histogram",
                                                "list", "trace", "count-first"};
    return names;
}

traffic::size_mix sizes_in_file(const scenario& subject) {
    const std::vector<std::string>& names = size_format_names();
    const auto format = static_cast<traffic::size_format>(
        std::find(names.begin(), names.end(), subject.text("lengths-as")) - names.begin());
    traffic::size_options options{.format = format};
    if (subject.has("lengths-unit")) options.unit_bytes = subject.real("lengths-unit");
    if (subject.has("trace-columns")) options.trace_columns = subject.text("trace-columns");
    traffic::size_reading read = read_sizes(subject.text("lengths-from"), options);
    note_reading(subject, "lengths-from", std::move(read.statements), std::move(read.warnings));
    return std::move(read.mix);
}

traffic::size_mix work_out_sizes(const scenario& subject) {
    if (subject.has("lengths-from")) return sizes_in_file(subject);
    const char* const memoryless = subject.is("traffic", "packets") ? "geometric" : "exponential";
    if (!subject.has("lengths") || subject.is("lengths", memoryless) ||
        subject.is("lengths", "fixed")) {
        return {};
    }
    traffic::size_mix mix = traffic::parse_size_mix(subject.text("lengths"));
    if (mix.empty()) {
        subject.refuse("lengths",
                       fmt::format("must be {}, fixed, imix, or weights times sizes such as "
                                   "7x40+4x576+1x1500, not {}",
                                   memoryless, support::in_quotes(subject.text("lengths"))));
    }
    try {
        // Beyond this, what sets the mean is never drawn, and the rest lasts under a clock's tick.
        const double longest = 1e6 * traffic::mean_size(mix);
        const auto is_too_long = [&](traffic::size_share part) { return part.size > longest; };
        if (std::any_of(mix.begin(), mix.end(), is_too_long)) {
            throw std::invalid_argument("has a size of over a million times its mean");
        }
    } catch (const std::invalid_argument& problem) {
        subject.refuse("lengths", problem.what());
    }
    return mix;
}

}  // namespace

key trace_columns_key(std::vector<condition> when) {
    return {.name = "trace-columns",
            .type = key_type::text,
            .when = std::move(when),
            .help = "Which column of a text trace is what, such as gap=Time or time_us=1,length=3"};
}

std::vector<key> size_keys(const std::string& memoryless, const std::vector<condition>& when) {
    const auto with = [&](condition more) {
        std::vector<condition> all = when;
        all.push_back(std::move(more));
        return all;
    };
    return {
        {.name = "lengths-from",
         .type = key_type::path,
         .when = when,
         .help = "A CDF, histogram, list or trace of packet sizes in bytes, in place of lengths"},
        {.name = "lengths-as",
         .type = key_type::choice,
         .choices = size_format_names(),
         .fallback = "auto",
         .when = with({"lengths-from"}),
         .help = "What that file holds, where its content leaves a doubt"},
        {.name = "lengths-unit",
         .unit = "bytes",
         .least = 0.125,
         .most = 1e9,
         .when = with({"lengths-from"}),
         .help = "What a size of 1 means in that file, such as 1KB, or 1460B if it counts packets"},
        trace_columns_key(with({"lengths-from"})),
        {.name = "lengths",
         .type = key_type::text,
         .fallback = memoryless,
         .when = with(unless("lengths-from")),
         .help = "The default, fixed, imix, or weights times bytes such as 7x40+4x576+1x1500"},
    };
}

const traffic::size_mix& sizes_of(const scenario& subject) {
    return derived_values::of(subject, work_out_sizes);
}

}  // namespace crosspoint::tb
