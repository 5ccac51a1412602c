#pragma once

#include <crosspoint/tb/result.hpp>

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

/// Reports, each one HTML file that needs no network. Users' text reaches the page as JSON alone.
namespace crosspoint::explore {

struct judged_claim {
    std::string section;
    std::string text;
    std::string outcome;  ///< "holds", "does not hold" or "not decided".
    std::string evidence;
};

/// What a report found, for the terminal.
struct report {
    std::vector<judged_claim> claims{};
    std::vector<std::string> warnings{};
};

/// Writes `file` whole or not at all, from the sweep in `folder`, or from those in its subfolders.
/// A study file, if there is one, arranges them and adds printed values and claims. Throws
/// std::invalid_argument if there is no sweep.
report write_report(const std::filesystem::path& file, const std::filesystem::path& folder,
                    const std::filesystem::path& study_file = {});

/// Of one result, which `method` gave.
void write_report(const std::filesystem::path& file, const tb::result& outcome,
                  std::string_view method);

}  // namespace crosspoint::explore
