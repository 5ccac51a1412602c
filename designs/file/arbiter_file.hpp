#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "designs/contract.hpp"

/// The TOML file that describes a user's arbiter or scheduler; docs/check.md lists its keys.
namespace crosspoint::designs {

/// The ports that play one role. Element k of a port is the one with the k-th lowest declared
/// index, and the ports of a list follow each other.
struct signal_spec {
    std::string origin;              ///< "FILE:LINE: signals.ROLE", to start a message with.
    std::vector<std::string> ports;  ///< Empty if the design has no such signal.
    bool active_low = false;
    bool transposed = false;  ///< Outputs, not inputs, are the outer dimension.
    bool reverse_inputs = false;
    bool reverse_outputs = false;

    [[nodiscard]] bool present() const { return !ports.empty(); }
};

struct signal_specs {
    signal_spec clock, reset, request, grant, grant_index, grant_valid;
    signal_spec ready, acknowledge, enable, start;
};

struct tie_spec {
    std::string origin;
    std::string port;
    /// One value for the whole port, or one for each of its equal parts. -1 is all ones.
    std::vector<std::int64_t> values;
};

using assignments = std::vector<std::pair<std::string, std::string>>;

/// Everything that decides what Verilator builds. Paths are absolute.
struct rtl_sources {
    std::vector<std::filesystem::path> files, include_folders, library_folders;
    std::string top;
    assignments parameters, defines;  ///< Values are in Verilog's notation.
    bool assertions = false;
};

/// What registers hold before the first reset. Numbered as Verilator numbers them.
enum class power_up_state { zeros, ones, random };

struct rtl_spec {
    rtl_sources sources;
    signal_specs signals;
    std::vector<tie_spec> ties;
    unsigned latency_cycles = 0;
    unsigned interval_cycles = 1;
    unsigned reset_cycles = 2;
    power_up_state power_up = power_up_state::zeros;
};

struct arbiter_file {
    std::filesystem::path path;
    contract terms;
    property_set properties;  ///< Those that are always checked, and the promises.
    std::string behaves_like;
    std::optional<unsigned> iterations;

    // The design is exactly one of these three.
    std::optional<rtl_spec> rtl;
    std::filesystem::path plugin;
    std::string built_in;

    /// The top module, the plug-in's file or the built-in's name.
    [[nodiscard]] std::string design_name() const;
};

/// Throws std::invalid_argument that names the file, the line and the key.
arbiter_file read_arbiter_file(const std::filesystem::path& path);

}  // namespace crosspoint::designs
