#pragma once

#include <string>
#include <string_view>

namespace crosspoint::support {

/// One CSV field. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string csv_text(std::string_view text);

}  // namespace crosspoint::support
