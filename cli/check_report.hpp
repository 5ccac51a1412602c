#pragma once

#include <string>
#include <string_view>

#include "check/report/report.hpp"

namespace crosspoint::cli {

/// `format` is "table", "json", "csv" or "junit".
std::string print_report(const check::check_report& report, std::string_view format);

}  // namespace crosspoint::cli
