#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "tb/scenario/kinds.hpp"
#include "traffic/unslotted/drawn_packets.hpp"

/// Traffic for fabrics in continuous time.
namespace crosspoint::tb {

/// Either `source` or `on_demand`.
struct packet_supply {
    std::unique_ptr<traffic::packet_source> source{};
    /// For inputs that never run empty.
    std::optional<traffic::packet_maker> on_demand{};
    double memory = 1;        ///< The time over which it remembers its past.
    double input_memory = 1;  ///< The same for one input alone.
    double recorded_time = 0;
    std::vector<std::string> warnings{};
};

/// `lengths`, `lengths-from` and what goes with them.
std::vector<key> length_keys();
traffic::packet_lengths lengths_of(const scenario& subject);
/// 0 if the scenario does not say.
double mean_packet_bytes(const scenario& subject);

packet_supply self_similar_packets(const scenario& subject);
packet_supply recorded_packets(const scenario& subject);
packet_supply saturated_packets(const scenario& subject);
traffic_kind poisson_traffic();

}  // namespace crosspoint::tb
