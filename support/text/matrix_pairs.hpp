#pragma once

#include <span>
#include <string_view>

#include "support/text/matrix_sheet.hpp"

/// A matrix as a database exports it: a row for each pair, with its input, its output and a value.
namespace crosspoint::support {

/// Such as "src,dst,rate".
[[nodiscard]] bool heads_a_list_of_pairs(std::span<const std::string_view> row);

/// Reads the rows below that header into `sheet`, as a table with labels on both sides. A pair
/// that is not listed is blank. Throws std::invalid_argument for one that is listed twice.
void read_list_of_pairs(table_reader& table, matrix_shape wanted, matrix_sheet& sheet);

}  // namespace crosspoint::support
