#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "support/text/table_reader.hpp"
#include "traffic/sizes/size_file.hpp"

namespace crosspoint::traffic {

/// Streams the rows of a table of sizes, and knows what its header says.
class size_table {
public:
    struct row {
        std::uint64_t line = 0;
        double size = 0;   ///< In bytes.
        double value = 0;  ///< The count or share beside it; 1 in a list.
    };

    /// Reads up to the first row of numbers.
    explicit size_table(support::input_file file);

    /// What the header or the number of columns shows it to be; `automatic` if they leave it open.
    [[nodiscard]] size_format evident_format() const { return format_; }
    /// Whether the header says which column has the sizes. If not, the first is taken.
    [[nodiscard]] bool names_its_sizes() const { return names_its_sizes_; }
    /// 0 if it has no row of numbers.
    [[nodiscard]] std::size_t width() const { return width_; }
    /// Such as "column 1 is the size, in bytes".
    [[nodiscard]] std::string describe_sizes() const;
    [[nodiscard]] const support::input_file& file() const { return table_.file(); }

    std::optional<row> next();

private:
    void read_header(const std::vector<std::string>& names);
    [[nodiscard]] double size_in_row() const;

    support::table_reader table_;
    bool on_row_ = false;
    std::optional<row> first_of_list_;
    std::uint64_t skipped_line_ = 0;
    size_format format_ = size_format::automatic;
    bool names_its_sizes_ = false;
    std::size_t width_ = 0;
    std::size_t size_column_ = 0;
    std::size_t value_column_ = 0;
    std::string unit_ = "bytes";
    double bytes_per_unit_ = 1;
};

}  // namespace crosspoint::traffic
