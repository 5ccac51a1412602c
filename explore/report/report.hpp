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

struct report {
    std::string html{};
    std::vector<judged_claim> claims{};
    std::vector<std::string> warnings{};
};

/// Of the sweep in `folder`, or of those in its subfolders. A study file, if there is one, arranges
/// them and adds printed values and claims. Throws std::invalid_argument if there is no sweep.
report report_of_folder(const std::filesystem::path& folder,
                        const std::filesystem::path& study_file = {});

/// Of one result, which `method` gave.
std::string report_of_result(const tb::result& outcome, std::string_view method);

}  // namespace crosspoint::explore
