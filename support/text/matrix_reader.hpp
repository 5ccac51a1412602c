#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace crosspoint::support {

struct matrix_row {
    std::uint64_t line = 0;  ///< In the file, from 1, for the caller's own messages.
    std::vector<double> values;
};

/// The numbers of a table that `table_reader` can read: at least one row, all of one length, every
/// value finite. A title, a header, a column of row labels and a column of remarks are left out.
/// Labels that end in numbers, such as out2, decide the order of their rows or columns.
/// Throws std::invalid_argument that names the file and line.
std::vector<matrix_row> read_matrix(const std::filesystem::path& path);

}  // namespace crosspoint::support
