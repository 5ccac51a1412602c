#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace crosspoint::cli {

using text_row = std::vector<std::string>;

/// Rows in left-aligned columns, two spaces apart.
std::string in_columns(const std::vector<text_row>& rows, std::string_view indent = {});

/// Users' text with its control characters, which a terminal would obey, replaced.
std::string printable(std::string text);

}  // namespace crosspoint::cli
