#pragma once

#include <crosspoint/tb/run.hpp>
#include <crosspoint/tb/scenario.hpp>

#include <memory>
#include <string>
#include <vector>

#include "tb/scenario/key.hpp"
#include "traffic/cell_source.hpp"

/// Everything that depends on the fabric or the traffic is reached through these two lists.
namespace crosspoint::tb {

class simulation;
struct packet_supply;
struct prediction;
struct slotted_design;
struct source_needs;

/// For `crosspoint list`.
struct oracle_summary {
    oracle_kind kind = oracle_kind::exact;
    std::string covers;
};

/// Keys that a user may expect of a fabric, and the sentence that tells why it lacks them.
struct declined_keys {
    std::vector<std::string> names;
    std::string reason;
};

struct fabric_kind {
    std::string name;
    std::string summary;
    std::vector<key> keys{};
    std::vector<key> traffic_keys{};  ///< Its keys that depend on `traffic`, and so follow it.
    std::string default_traffic = "bernoulli";
    std::vector<oracle_summary> oracles{};
    /// Refuses combinations of keys; may be null.
    void (*validate)(const scenario&) = nullptr;
    /// A slotted fabric describes its parts; any other builds its own simulation.
    slotted_design (*slotted)(const scenario&) = nullptr;
    std::unique_ptr<simulation> (*continuous)(const scenario&, const run_options&) = nullptr;
    void (*predict)(const scenario&, prediction&) = nullptr;
    /// For a fabric without cells: the bytes of a mean packet, or 0 if the scenario does not say.
    double (*packet_bytes)(const scenario&) = nullptr;
    std::vector<declined_keys> declines{};
};

struct traffic_kind {
    std::string name;
    std::string summary;
    std::vector<key> keys{};
    /// Refuses combinations of keys; may be null.
    void (*validate)(const scenario&) = nullptr;
    /// The source for slotted fabrics; null if there is none.
    std::unique_ptr<traffic::cell_source> (*cells)(const scenario&, const source_needs&) = nullptr;
    /// The source for fabrics in continuous time; null if there is none.
    packet_supply (*packets)(const scenario&) = nullptr;
    /// Its `load` and `pattern` do not describe it, so no oracle applies.
    bool is_recording = false;
};

/// Whoever assembles the product defines these two lists. The first fabric is the default.
const std::vector<fabric_kind>& fabric_kinds();
const std::vector<traffic_kind>& traffic_kinds();

const fabric_kind& fabric_of(const scenario& subject);
const traffic_kind& traffic_of(const scenario& subject);

/// Why the scenario's fabric, or its element, lacks a key; empty if it does not say.
std::string reason_for_declining(const scenario& subject, const std::string& key_name);

}  // namespace crosspoint::tb
