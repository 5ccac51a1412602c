#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

/// The charts of a report as SVG files. The page draws them itself, in a headless browser, so they
/// are the ones that its own buttons save.
namespace crosspoint::explore {

/// An end that is empty is left to the chart.
struct axis_limits {
    std::optional<double> low{};
    std::optional<double> high{};
};

struct svg_options {
    std::string chart{};    ///< Only charts with this in their title, whatever the case.
    std::string against{};  ///< The swept key on the x axis.
    axis_limits x{};
    axis_limits y{};
};

/// $CROSSPOINT_BROWSER, or a Chromium or Chrome on the PATH. Throws std::invalid_argument.
std::filesystem::path find_browser();

/// Writes a file for each chart of `page` into `folder`, and returns them. Throws
/// std::invalid_argument if no chart is left, and std::runtime_error if the browser fails.
std::vector<std::filesystem::path> export_svg(const std::filesystem::path& page,
                                              const std::filesystem::path& folder,
                                              const svg_options& options = {});

}  // namespace crosspoint::explore
