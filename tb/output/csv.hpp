#pragma once

#include <crosspoint/tb/result.hpp>

#include <string>
#include <string_view>

namespace crosspoint::tb {

/// One CSV field. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string csv_text(std::string_view text);

/// A header, then a row for each metric of the switch, and for each metric of each breakdown.
std::string to_csv(const result& outcome);

}  // namespace crosspoint::tb
