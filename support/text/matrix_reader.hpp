#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace crosspoint::support {

struct matrix_row {
    std::uint64_t line = 0;  ///< In the file, from 1, for the caller's own messages.
    std::vector<double> values;
};

/// At least one row, all of one length, every value finite.
struct matrix_table {
    std::vector<matrix_row> rows{};
    /// In the order of the rows and of their values; empty if the file has none.
    std::vector<std::string> row_labels{};
    std::vector<std::string> column_labels{};
    /// Whether the values have units of their own, as in 2.5G. They are then in bits a second.
    bool has_bit_rates = false;
    /// Or else a unit of bit rate that a title or the header names. It has not been applied.
    std::string unit{};
    std::vector<std::string> statements{};  ///< How it was read, for the user.
    std::vector<std::string> doubts{};      ///< What the user should look at.
};

/// The size that the caller needs, or 0. It tells labels that are numbers from values.
struct matrix_shape {
    std::size_t rows = 0;
    std::size_t columns = 0;
};

enum class matrix_kind {
    /// Every value is written out.
    plain,
    /// A row for each input and a column for each output. A blank or a dash stands for 0 on the
    /// diagonal, and anywhere if both sides have labels. Totals are left out. It may also be a
    /// list of pairs, under a header such as "src,dst,rate".
    by_port,
};

/// The numbers of a table that `table_reader` can read, without its title, header, labels and
/// remarks. Throws std::invalid_argument that names the file and line.
///
/// Order: labels that differ only in a number at their end, such as out2, go by that number.
///        Columns that are named like the rows follow the rows. All else stays as in the file.
matrix_table read_matrix_table(const std::filesystem::path& path, matrix_kind kind,
                               matrix_shape wanted = {});

}  // namespace crosspoint::support
