#include "tb/fabrics/unslotted.hpp"

#include "tb/fabrics/crossbar_design.hpp"
#include "tb/oracles/unslotted_oracles.hpp"
#include "tb/sources/demand.hpp"
#include "tb/sources/packet_traffic.hpp"
#include "tb/unslotted/packet_bench.hpp"
#include "tb/unslotted/switch_config.hpp"

namespace crosspoint::tb {
namespace {

std::vector<key> keys() {
    const auto packets = [](const char* name, const char* help, std::vector<condition> when = {}) {
        return key{.name = name,
                   .type = key_type::integer,
                   .unit = "packets",
                   .least = 1,
                   .most = 1e9,
                   .left_out = "unlimited",
                   .when = std::move(when),
                   .help = help};
    };
    const char* const output_buffer =
        "Unslotted: packets from grant until sent; full, it grants none";
    return {
        packets("buffer", "Size of each input queue, head included"),
        {.name = "arbiter",
         .type = key_type::choice,
         .choices = {"first-blocked", "random", "round-robin"},
         .fallback = "first-blocked",
         .help = "How an output chooses among the inputs that want it"},
        {.name = "input-order",
         .type = key_type::choice,
         .choices = {"first-come", "random", "priority"},
         .fallback = "first-come",
         .help = "Which waiting packet of an input goes next"},
        {.name = "urgent-share",
         .most = 1,
         .excludes_least = true,
         .fallback = "0.5",
         .when = {{"input-order", {"priority"}}},
         .help = "The share of packets that pass the others at their input"},
        {.name = "planes",
         .type = key_type::integer,
         .least = 1,
         .most = traffic::max_ports,
         .fallback = "1",
         .help = "Packets that an output takes at once"},
        speedup_keys().front(),
        packets("output-buffer", output_buffer, {unless("speedup", {"1"})}),
        packets("output-buffer", output_buffer, {unless("planes", {"1"})}),
        // Within these limits a transfer lasts hundreds of ticks, so rounding leaves no bias.
        {.name = "output-rates",
         .type = key_type::reals,
         .least = 0.01,
         .most = 100,
         .fallback = "1",
         .help = "Line rate of each output, in packets of mean length a unit of time"},
    };
}

void validate_unslotted(const scenario& subject) {
    packet_switch_of(subject);
    lengths_of(subject);
}

std::unique_ptr<simulation> simulation_of(const scenario& subject, const run_options& options) {
    const rtl::packet_switch_config config = packet_switch_of(subject);
    return make_packet_simulation(subject, {config, config}, options);
}

}  // namespace

fabric_kind unslotted_fabric() {
    return {
        .name = "unslotted",
        .summary = "Whole packets in continuous time, with one FIFO at each input",
        .keys = keys(),
        .traffic_keys = length_keys(),
        .default_traffic = "poisson",
        .oracles =
            {{oracle_kind::exact, "Saturation with exponential lengths: the closed network"},
             {oracle_kind::exact, "A few ports with finite buffers: the whole switch's chain"},
             {oracle_kind::exact, "Inputs that never block: M/G/1, and MMPP/PH/1/K"},
             {oracle_kind::approximate, "Exponential lengths, Poisson or self-similar: all means"},
             {oracle_kind::approximate, "Fixed or mixed lengths, the same traffic: delay, loss"},
             {oracle_kind::lower_bound, "Delay without loss, for any lengths: M/G/1 queues"}},
        .validate = validate_unslotted,
        .continuous = simulation_of,
        .predict = predict_unslotted,
        .packet_bytes = mean_packet_bytes};
}

}  // namespace crosspoint::tb
