#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "support/text/matrix_reader.hpp"

namespace crosspoint::support {

class table_reader;

/// The cells of a matrix file, before it is known which of them are labels and which are values.
struct matrix_sheet {
    struct cell {
        /// A `rate` is a number with a unit, in bits a second. A `gap` is blank, a dash or the
        /// like.
        enum class kind : std::uint8_t { gap, number, rate, text };
        double value = 0;
        std::uint32_t text = 0;  ///< Its place in `texts`; 0 for a number that is no label.
        kind is = kind::gap;
    };
    struct row {
        std::uint64_t line = 0;
        std::vector<cell> cells{};  ///< Without the blank ones at the end,
        std::size_t width = 0;      ///< which this counts.

        [[nodiscard]] cell at(std::size_t column) const {
            return column < cells.size() ? cells[column] : cell{};
        }
    };

    static constexpr std::size_t most_rows = 1U << 13;
    static constexpr std::size_t most_values = 1U << 22;
    static constexpr std::uint64_t most_bytes = 32U << 20;

    std::vector<row> rows{};  ///< At least one.
    std::vector<std::string> texts{""};
    std::vector<std::string> header{};
    bool has_corner = false;      ///< The header's first field stands above row labels.
    bool has_row_labels = false;  ///< Known already, whatever the first column holds.
    std::vector<std::string> statements{};
    std::string unit{};  ///< Of bit rate, if a title or the header names one.

    /// A field of the table's current row. A number keeps its text only if it `may_be_label`.
    cell read_cell(const table_reader& table, std::size_t column, bool may_be_label);
    cell add_label(std::string label);
    /// The cell as text, for a label or a message.
    [[nodiscard]] std::string text_of(cell value) const;
};

/// Throws std::invalid_argument that names the file and line.
matrix_sheet read_matrix_sheet(const std::filesystem::path& path, matrix_shape wanted);

}  // namespace crosspoint::support
