#pragma once

#include "support/text/input_file.hpp"

/// Two columns of whole numbers without a header read as times and lengths, but may be a
/// distribution of sizes. These look for the signs of one, and leave the file unread.
namespace crosspoint::traffic {

/// Counts that are padded as `uniq -c` pads them, each before a size that occurs once.
[[nodiscard]] bool is_output_of_uniq(support::input_file& file);

/// Rising sizes, each with a share in per cent that rises to 100.
[[nodiscard]] bool is_cdf_in_per_cent(support::input_file& file);

}  // namespace crosspoint::traffic
