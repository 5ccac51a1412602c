#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace crosspoint::support {

/// The cells of a matrix file, before it is known which of them are labels and which are values.
struct matrix_sheet {
    struct cell {
        /// A `rate` is a number with a unit, in bits a second. A `gap` is blank, a dash or the
        /// like.
        enum class kind : std::uint8_t { gap, number, rate, text };
        double value = 0;
        std::uint32_t text = 0;  ///< Its place in `texts`, unless it is a number.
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

    std::vector<row> rows{};  ///< At least one.
    std::vector<std::string> texts{""};
    std::vector<std::string> header{};
    bool has_corner = false;  ///< The header's first field stands above row labels.
    std::string unit{};       ///< Of bit rate, if a title or the header names one.

    /// The cell as text, for a label or a message.
    [[nodiscard]] std::string text_of(cell value) const;
};

/// Throws std::invalid_argument that names the file and line.
matrix_sheet read_matrix_sheet(const std::filesystem::path& path);

}  // namespace crosspoint::support
