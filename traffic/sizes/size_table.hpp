#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "support/text/table_reader.hpp"
#include "traffic/sizes/size_header.hpp"

namespace crosspoint::traffic {

/// Streams the rows of a table of sizes.
class size_table {
public:
    struct row {
        std::uint64_t line = 0;
        double size = 0;                    ///< In bytes; of a bin, its upper end.
        double value = 0;                   ///< The count or share beside it; 1 in a list.
        std::optional<double> bin_start{};  ///< As in 65-127.
    };
    static constexpr std::size_t most_rows = 1U << 19;

    /// Reads up to the first row of numbers. `unit_bytes` overrules the header's unit.
    size_table(support::input_file file, std::optional<double> unit_bytes);

    /// Their format is what the header or the width shows; `automatic` if they leave it open.
    [[nodiscard]] const size_columns& columns() const { return columns_; }
    /// 0 if it has no row of numbers.
    [[nodiscard]] std::size_t width() const { return width_; }
    /// Such as "column 1 is the size, in bytes".
    [[nodiscard]] std::string describe_sizes() const;
    [[nodiscard]] const support::input_file& file() const { return table_.file(); }

    /// This and the next are for a table whose first row is still unread.
    [[nodiscard]] bool has_sizes_side_by_side() const;
    void take_sizes_from_second_column();
    std::optional<row> next();
    /// Throws if there are over `most_rows`.
    std::vector<row> all_rows();

private:
    [[nodiscard]] bool is_on_a_summary() const;
    void move_on();
    [[nodiscard]] double size_in(std::string_view text, std::size_t column) const;
    [[nodiscard]] row sizes_in_row() const;

    support::table_reader table_;
    std::optional<double> unit_bytes_;
    size_columns columns_;
    bool on_row_ = false;
    std::optional<row> first_of_list_;
    std::uint64_t skipped_line_ = 0;
    std::size_t width_ = 0;
};

}  // namespace crosspoint::traffic
