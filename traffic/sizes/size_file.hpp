#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "traffic/sizes/size_mix.hpp"

namespace crosspoint::traffic {

/// What a file of packet sizes holds.
enum class size_format {
    automatic,
    cdf,         ///< Sizes, each with the share up to it. Only those sizes occur.
    linear_cdf,  ///< The same, with the sizes between two rows spread evenly.
    histogram,   ///< Sizes, each with its own count or share.
    list,        ///< One size in each row.
    trace,
    count_first,  ///< A histogram with its sizes in the second column.
};

/// What the user has said about the file.
struct size_options {
    size_format format = size_format::automatic;
    std::optional<double> unit_bytes{};  ///< What a size of 1 means, whatever the header says.
    std::string trace_columns{};
};

struct size_reading {
    size_mix mix{};  ///< In bytes, with a mean above 0.
    std::vector<std::string> statements{};
    std::vector<std::string> warnings{};
};

/// Reads the file once. Throws std::invalid_argument that names the file; if its format is
/// `automatic` and it may be read in two ways, that names both.
[[nodiscard]] size_reading read_sizes(const std::filesystem::path& path,
                                      const size_options& options);

}  // namespace crosspoint::traffic
