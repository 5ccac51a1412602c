#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "traffic/trace/trace_fit.hpp"

namespace crosspoint::cli {

/// All that `fit` prints.
struct fit_report {
    std::filesystem::path trace;
    traffic::trace_fit fit;
    std::vector<std::uint32_t> cell_sizes;
    std::vector<std::uint32_t> header_sizes;
    std::vector<std::string> warnings;
};

std::string to_table(const fit_report& report);
std::string to_json(const fit_report& report);
/// A header, then a row for each header size and cell size, with the trace's figures in each.
std::string to_csv(const fit_report& report);

}  // namespace crosspoint::cli
