#include "tb/fabrics/load_balanced.hpp"

#include "rtl_models/load_balanced/fabric.hpp"
#include "tb/load_balanced/central_checker.hpp"
#include "tb/load_balanced/interconnect.hpp"
#include "tb/load_balanced/packet_monitor.hpp"
#include "tb/load_balanced/path_monitor.hpp"
#include "tb/oracles/load_balanced_oracles.hpp"
#include "tb/scenario/buffer.hpp"
#include "tb/slotted/design.hpp"
#include "tb/sources/demand.hpp"

namespace crosspoint::tb {
namespace {

// Each set of periodic phases has to fill the VOQs, and then to drain from them.
constexpr std::uint64_t assumed_buffer = 64;

void validate_load_balanced(const scenario& subject) {
    if (subject.count("outputs") != subject.count("ports")) {
        subject.refuse("outputs", "must equal `ports` in a load-balanced switch");
    }
    finest_table_of(subject);
    load_balanced_parameters_of(subject);
}

// A source returns to a central stage within N frames, and a full VOQ drains in `buffer` periods.
unsigned frames_to_settle(const scenario& subject,
                          const rtl::load_balanced_parameters& parameters) {
    if (!subject.has("frame")) return 1;
    const std::uint64_t period = parameters.second_stage.period();
    const std::uint64_t cells =
        std::min<std::uint64_t>(parameters.buffer.value_or(assumed_buffer), assumed_buffer);
    return static_cast<unsigned>(period * (1 + 2 * cells / subject.count("frame") + 1));
}

slotted_design design_load_balanced(const scenario& subject) {
    const rtl::load_balanced_parameters parameters = load_balanced_parameters_of(subject);
    const unsigned ports = subject.count("ports");
    const auto probe = std::make_shared<packet_probe>();
    const auto connect = [probe](const rtl::output_units& units) {
        probe->events = [&units]() -> const rtl::reassembly_events& { return units.packets(); };
        probe->held = [&units] { return units.waiting(); };
    };
    // The scoreboard copies its function in every slot. The path monitor keeps the map alive.
    route_map routes(parameters.first_stage, parameters.second_stage);
    const auto queue_of = [ports, stage_of = routes.stages().viewed()](rtl::cell seen) {
        return seen.output() * ports + stage_of(seen);
    };
    slotted_design parts{
        .size = {ports, ports},
        .hardware = rtl::load_balanced_circuit(parameters, connect),
        .board = make_scoreboard(
            {.size = {ports, ports}, .queues = ports * ports, .per_input = ports}, queue_of),
        .has_unlimited_buffers = !parameters.buffer,
        .reorders_flows = true,
        .needs = {.frames_to_settle = frames_to_settle(subject, parameters)},
        .loss_model = [=] { return rtl::make_load_balanced_counters(parameters); }};
    parts.observers.push_back(std::make_unique<central_checker>(parameters, *parts.board));
    parts.observers.push_back(
        std::make_unique<path_monitor>(std::move(routes), finest_table_of(subject)));
    parts.observers.push_back(std::make_unique<packet_monitor>(ports, probe));
    return parts;
}

}  // namespace

fabric_kind load_balanced_fabric() {
    return {
        .name = "load-balanced",
        .summary = "Two crossbars on fixed patterns around central VOQs, with reassembly",
        .keys = joined(
            {{buffer_key(1, "Cells in each central VOQ")}, interconnect_keys(), {breakdown_key()}}),
        .oracles =
            {{oracle_kind::exact,
              "Bernoulli cells or packets: loss, packet loss and delay of each position and path"},
             {oracle_kind::upper_bound, "End-to-end packet loss: the sum over the central stages"},
             {oracle_kind::lower_bound, "End-to-end packet loss: the worst central stage"},
             {oracle_kind::approximate, "Self-similar traffic, four patterns: delay, loss"},
             {oracle_kind::approximate, "The paper's biased equations for 3 ports; no verdict"}},
        .validate = validate_load_balanced,
        .slotted = design_load_balanced,
        .predict = predict_load_balanced,
        .declines = {
            {{"flow-control", "round-trip"},
             "its first stage follows a fixed pattern, so an input cannot hold a cell back "
             "for the central queue that it was due to join, and no path carries credits"},
            {{"output-ready"},
             "its second stage follows a fixed pattern and reads every central queue on "
             "time, and it has no output queue in which a cell could wait for a sink"}}};
}

}  // namespace crosspoint::tb
