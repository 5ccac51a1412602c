#pragma once

#include <vector>

#include "support/text/input_file.hpp"
#include "traffic/sizes/size_file.hpp"
#include "traffic/sizes/size_table.hpp"

/// What a file of sizes holds, where the user has not said.
namespace crosspoint::traffic {

/// By its header, or else by the numbers at its start, which stay unread. Never `automatic`. Throws
/// std::invalid_argument that names the readings, if there are several.
[[nodiscard]] size_format guess_size_format(support::input_file& file, const size_options& options);

/// Whether it is 1 or 100, as nearly as published shares are.
[[nodiscard]] bool is_whole_share(double share);

/// Whether the sizes, and not the values, rise to a whole share.
[[nodiscard]] bool has_shares_first(const std::vector<size_table::row>& rows);

}  // namespace crosspoint::traffic
