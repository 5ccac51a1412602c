#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "designs/file/rtl_module.hpp"
#include "designs/streams/switch_terms.hpp"

/// The TOML file that describes a user's whole switch; docs/check-switch.md lists its keys.
namespace crosspoint::designs {

struct stream_signals {
    signal_spec in_valid, in_ready, in_data, in_last, in_destination;
    signal_spec out_valid, out_ready, out_data, out_last;
};

/// A key of a scenario, unchecked, since the fabrics are not known here.
struct written_key {
    std::string name;
    std::string text;
    std::string origin;  ///< "FILE:LINE: KEY"
};

struct switch_file {
    std::filesystem::path path;
    switch_terms terms;  ///< Without `data_bits`: see stream_design.
    rtl_module rtl;
    stream_signals signals;
    std::vector<std::uint64_t> destinations;  ///< The value of `in-destination` for each output.
    /// `behaves-like`, as the key `fabric`, and then those of `[reference]`. Empty without a claim.
    std::vector<written_key> claim;
};

/// Throws std::invalid_argument that names the file, the line and the key.
switch_file read_switch_file(const std::filesystem::path& path);

}  // namespace crosspoint::designs
