#include "tb/sources/trace_traffic.hpp"

#include "support/text/input_file.hpp"
#include "tb/sources/demand.hpp"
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
         .help = "A pcap, pcapng, CSV or two-column file, plain or gzipped"},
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
         .help = "The payload of the cells that a trace's packets are cut into"},
    };
}

// Only opens the file: a sweep validates many scenarios, and a trace may be long.
void validate(const scenario& subject) {
    validate_demand(subject);
    traffic::require_rereadable(subject.text("trace"));
    [[maybe_unused]] const support::input_file opened(subject.text("trace"));
}

}  // namespace

traffic::replay_plan replay_plan_of(const scenario& subject) {
    traffic::replay_settings settings{.trace = subject.text("trace"),
                                      .destinations = demand_of(subject).destinations,
                                      .seed = static_cast<std::uint64_t>(subject.integer("seed"))};
    if (subject.has("line-rate")) {
        settings.line_rate = subject.real("line-rate");
    } else {
        settings.load = subject.real("load");
    }
    if (subject.has("cell-size")) settings.cell_bytes = subject.count("cell-size");
    return traffic::plan_replay(settings);
}

traffic_kind trace_traffic() {
    return {.name = "trace",
            .summary = "A recording, played once and cut into cells where the fabric is slotted",
            .keys = joined({replay_keys(), pattern_keys()}),
            .validate = validate,
            .cells =
                [](const scenario& subject, const source_needs& /*needs*/) {
                    return traffic::replay_cells(replay_plan_of(subject));
                },
            .packets = recorded_packets,
            .is_recording = true};
}

}  // namespace crosspoint::tb
