#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "designs/contract.hpp"
#include "designs/file/rtl_module.hpp"

/// The TOML file that describes a user's arbiter or scheduler; docs/design-files.md lists its keys.
namespace crosspoint::designs {

struct signal_specs {
    signal_spec request, grant, grant_index, grant_valid;
    signal_spec ready, acknowledge, enable, start;
    signal_spec last, data_in, data_out;
};

/// An input under `[vary]`.
struct vary_spec {
    std::string origin;
    std::string port;
    /// The least and the greatest value: of every part, or of each in turn. Empty for any bits.
    std::vector<std::pair<std::uint64_t, std::uint64_t>> ranges{};
    unsigned parts = 0;  ///< How many numbers the port holds; 0 if its type is to tell.
};

struct rtl_spec : rtl_module {
    signal_specs signals;
    std::vector<vary_spec> varied;
    unsigned latency_cycles = 0;
    unsigned interval_cycles = 1;
    std::optional<bool> buffered;  ///< If the file does not say, the design is asked.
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
