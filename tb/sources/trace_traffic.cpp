#include "tb/sources/trace_traffic.hpp"

#include "support/text/input_file.hpp"
#include "tb/scenario/derived_values.hpp"
#include "tb/scenario/readings.hpp"
#include "tb/sources/demand.hpp"
#include "tb/sources/packet_sizes.hpp"
#include "tb/sources/packet_traffic.hpp"
#include "traffic/trace/trace_summary.hpp"

namespace crosspoint::tb {
namespace {

std::vector<std::string> fabrics_without_cells() {
    std::vector<std::string> names;
    for (const fabric_kind& kind : fabric_kinds()) {
        if (kind.slotted == nullptr) names.push_back(kind.name);
    }
    return names;
}

std::vector<key> replay_keys() {
    return {
        {.name = "trace",
         .type = key_type::path,
         .required = true,
         .help = "A pcap, pcapng, CSV or two-column file, plain or packed"},
        trace_columns_key(),
        {.name = "line-rate",
         .unit = "bits a second",
         .most = 1e18,
         .excludes_least = true,
         .help = "Plays the trace at its recorded times on lines of this rate, in place of load"},
        {.name = "load",
         .most = 1,
         .excludes_least = true,
         .fallback = "0.5",
         .when = {unless("line-rate")},
         .help = "A trace's time is scaled to make it the mean over the inputs"},
        {.name = "cell-size",
         .type = key_type::integer,
         .unit = "bytes",
         .least = traffic::smallest_cell_bytes,
         .most = traffic::longest_packet_bytes,
         .fallback = "64",
         .when = {unless("fabric", fabrics_without_cells())},
         .help = "The payload of a cell"},
        {.name = "class-from",
         .type = key_type::choice,
         .choices = {"none", "column", "vlan", "dscp"},
         .fallback = "none",
         .when = {unless("fabric", fabrics_without_cells())},
         .help =
             "What gives a trace's packets their class: a column, the VLAN priority or the DSCP"},
    };
}

traffic::class_source class_source_of(const scenario& subject) {
    using enum traffic::class_source;
    if (subject.is("class-from", "column")) return column;
    if (subject.is("class-from", "vlan")) return vlan;
    return subject.is("class-from", "dscp") ? dscp : none;
}

traffic::trace_options trace_options_of(const scenario& subject) {
    return {.columns = subject.has("trace-columns") ? subject.text("trace-columns") : "",
            .class_from = class_source_of(subject)};
}

// Reads only the header: a sweep validates many scenarios, and a trace may be long.
void validate_trace(const scenario& subject) {
    validate_demand(subject);
    traffic::require_rereadable(subject.text("trace"));
    static_cast<void>(traffic::open_trace_format(support::input_file(subject.text("trace")),
                                                 trace_options_of(subject),
                                                 [](const std::string& /*warned_of_later*/) {}));
}

traffic::replay_plan work_out_plan(const scenario& subject) {
    traffic::replay_settings settings{.trace = subject.text("trace"),
                                      .destinations = demand_of(subject).destinations,
                                      .seed = static_cast<std::uint64_t>(subject.integer("seed"))};
    if (subject.has("line-rate")) {
        settings.line_rate = subject.real("line-rate");
    } else {
        settings.load = subject.real("load");
    }
    if (subject.has("cell-size")) settings.cell_bytes = subject.count("cell-size");
    settings.options = trace_options_of(subject);
    traffic::replay_plan plan = traffic::plan_replay(settings);
    note_reading(subject, "trace", plan.statements);
    return plan;
}

}  // namespace

const traffic::replay_plan& replay_plan_of(const scenario& subject) {
    return derived_values::of(subject, work_out_plan);
}

traffic_kind trace_traffic() {
    return {.name = "trace",
            .summary = "A recording, played once and cut into cells where the fabric is slotted",
            .keys = joined({replay_keys(), pattern_keys()}),
            .validate = validate_trace,
            .cells = [](const scenario& subject,
                        const source_needs& /*needs*/) -> std::unique_ptr<traffic::cell_source> {
                return traffic::replay_cells(replay_plan_of(subject));
            },
            .packets = recorded_packets,
            .is_recording = true};
}

}  // namespace crosspoint::tb
