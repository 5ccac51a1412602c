#include "tb/scenario/flow_control.hpp"

namespace crosspoint::tb {

key flow_control_key() {
    return {.name = "flow-control",
            .type = key_type::choice,
            .choices = {"drop", "backpressure"},
            .fallback = "drop",
            .help = "A cell that finds no room is lost, or waits at its source"};
}

key round_trip_key() {
    return {.name = "round-trip",
            .type = key_type::integer,
            .unit = "slots",
            .least = 1,
            .most = 100'000,
            .fallback = "1",
            .help = "From a cell leaving a buffer until its credit can be used"};
}

key output_ready_key() {
    return {.name = "output-ready",
            .most = 1,
            .excludes_least = true,
            .fallback = "1",
            .help = "The probability that an output's sink takes a cell in a slot"};
}

std::vector<key> flow_control_keys() {
    key round_trip = round_trip_key();
    round_trip.when = {{"flow-control", {"backpressure"}}};
    return {flow_control_key(), round_trip, output_ready_key()};
}

}  // namespace crosspoint::tb
