#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/text/table_reader.hpp"
#include "traffic/sizes/size_file.hpp"

namespace crosspoint::traffic {

/// What stands above the numbers of a file of sizes.
struct size_headings {
    std::vector<std::string> names{};  ///< The last row, with any row of units joined to it.
    std::string unit_in_title{};
    bool is_a_header = false;  ///< `names` has several, and is no comment.
    bool is_a_trace = false;
    bool is_at_end = false;
};

/// Leaves `table` on the first row of numbers, unless that `is_a_trace` or `is_at_end`.
[[nodiscard]] size_headings skip_size_headings(support::table_reader& table);

/// Which column of a table of sizes is what, counting from 0.
struct size_columns {
    size_format format = size_format::automatic;  ///< As far as the header shows it.
    std::size_t size = 0;                         ///< For bins, their upper end,
    std::optional<std::size_t> bin_start{};       ///< and their lower one.
    std::size_t value = 0;                        ///< The count or share.
    bool names_its_sizes = false;                 ///< If not, the first column is taken.
    bool names_a_count = false;                   ///< Beyond doubt, which "number" is not.
    bool may_weigh_bytes = false;  ///< The value may be a share of all bytes, not of packets.
    std::string value_name{};
    std::string unit{};  ///< As it is written; empty if none is.
};

/// For rows of `width` columns. Throws std::invalid_argument for what no distribution of sizes has.
[[nodiscard]] size_columns find_size_columns(const size_headings& headings, std::size_t width,
                                             const support::input_file& file);

/// Nothing unless `unit` is a certain number of bytes, as KB and bits are, and kb and cells are
/// not.
[[nodiscard]] std::optional<double> bytes_in_unit(std::string_view unit);

/// The bytes in a field with a unit of its own, such as 2MB or 10K.
[[nodiscard]] std::optional<double> bytes_in_field(std::string_view field);

}  // namespace crosspoint::traffic
