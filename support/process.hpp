#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Runs the build tools. Arguments go to the program as they are: no shell sees them.
namespace crosspoint::support {

/// The first executable called `name` on PATH, or `name` itself if it holds a slash.
std::optional<std::filesystem::path> find_program(std::string_view name);

struct program_result {
    bool succeeded = false;
    std::string output;  ///< Standard output and error together, and what killed it, if anything.
};

/// Runs `program` in `folder` and waits for it. It is killed after `cpu_seconds`. If
/// `output_file` is given, standard output goes to that file in `folder`.
program_result run_program(const std::filesystem::path& program,
                           const std::vector<std::string>& arguments,
                           const std::filesystem::path& folder, unsigned cpu_seconds,
                           const std::string& output_file = {});

}  // namespace crosspoint::support
