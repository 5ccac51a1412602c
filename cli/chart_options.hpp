#pragma once

#include <filesystem>
#include <vector>

#include "cli/command.hpp"
#include "explore/report/svg_export.hpp"

namespace crosspoint::cli {

/// `--svg`, and the options that choose its charts and their axes.
std::vector<option> chart_options();

/// What those options ask for, checked before any work is done.
class chart_request {
public:
    explicit chart_request(const arguments& given);

    [[nodiscard]] bool is_made() const { return !folder_.empty(); }
    /// Does nothing unless it `is_made`. Names each file on standard error.
    void draw_from(const std::filesystem::path& page) const;

private:
    std::filesystem::path folder_;
    explore::svg_options options_;
};

}  // namespace crosspoint::cli
