#include "support/text/matrix_sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "support/text/matrix_labels.hpp"
#include "support/text/number.hpp"
#include "support/text/quantity.hpp"
#include "support/text/table_reader.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::support {
namespace {

using row_fields = std::span<const std::string_view>;
using cell_kind = matrix_sheet::cell::kind;
constexpr std::size_t most_rows = 1U << 13;
constexpr std::size_t most_sheet_values = 1U << 22;
constexpr std::uint64_t most_bytes = 32U << 20;

bool is_one_of(std::string_view field, std::initializer_list<std::string_view> words) {
    return std::find(words.begin(), words.end(), lower_case(field)) != words.end();
}

cell_kind kind_of_field(std::string_view field) {
    if (is_number(field)) return cell_kind::number;
    if (is_one_of(field, {"", "-", "--", "\u2013", "\u2014", "x", "n/a", "na", "nan"})) {
        return cell_kind::gap;
    }
    const std::optional<quantity> rate = parse_quantity(field);
    return rate && rate->unit.measures == dimension::bit_rate ? cell_kind::rate : cell_kind::text;
}

// A word such as Gb/s or Mbps in `text`. A prefix alone, such as the G of a label, does not count.
std::string rate_unit_in(std::string_view text) {
    while (!text.empty()) {
        const std::string_view word = text.substr(0, text.find_first_of(" ()[]_,;:."));
        const std::optional<unit_of_measure> unit = parse_unit(word);
        if (unit && unit->measures == dimension::bit_rate && word.size() > 2 &&
            word.back() == 's') {
            return std::string(word);
        }
        // In "a 100 Gb/s switch", the unit belongs to the number before it.
        const bool skips_next = is_number(word);
        text.remove_prefix(std::min(text.size(), word.size() + 1));
        if (skips_next) text.remove_prefix(std::min(text.size(), text.find_first_of(" ,;:")));
    }
    return {};
}

// The top left field of a table whose rows are labelled: empty, "input", or like "from\to".
bool is_corner(std::string_view field) {
    if (is_one_of(field, {"", "in", "input", "inputs", "from", "source", "src", "port", "dst",
                          "row labels"}) ||
        !rate_unit_in(field).empty()) {
        return true;
    }
    return !is_one_of(field, {"n/a"}) && !field.starts_with('#') &&
           field.find_first_of("\\/") != std::string_view::npos &&
           field.find_first_of("0123456789") == std::string_view::npos;
}

bool puts_outputs_in_rows(std::string_view corner) {
    const std::size_t slash = corner.find_first_of("\\/");
    return slash != std::string_view::npos &&
           is_one_of(trimmed(corner.substr(0, slash)),
                     {"to", "dst", "dest", "destination", "out", "output"});
}

// A corner, then 0, 1, 2... or 1, 2, 3..., as pandas and pivot tables head their columns.
bool numbers_the_columns(row_fields row) {
    if (row.size() > 2 && names_a_total(row.back())) row = row.first(row.size() - 1);
    if (row.size() < 2 || !is_corner(row.front())) return false;
    const std::size_t first = row[1] == "0" ? 0 : 1;
    for (std::size_t column = 1; column < row.size(); ++column)
        if (row[column] != std::to_string(first + column - 1)) return false;
    return true;
}

// A title or a header does not start with a value, and under half of what it holds are values.
bool is_heading(row_fields row, const matrix_sheet& so_far) {
    std::size_t values = 0;
    std::size_t words = 0;
    for (const std::string_view field : row) {
        const cell_kind kind = kind_of_field(field);
        words += kind == cell_kind::text ? 1 : 0;
        values += kind == cell_kind::number || kind == cell_kind::rate ? 1 : 0;
    }
    const auto labels_this_row = [&](const std::string& name) {
        return name_the_same(name, row.front());
    };
    const bool is_idle_input =
        words == 1 && so_far.header.size() > 1 && !row.front().empty() &&
        std::any_of(so_far.header.begin() + 1, so_far.header.end(), labels_this_row);
    return !is_number(row.front()) && values < words && !is_idle_input;
}

// Dashes below the header, without the label that an idle input would have.
bool is_a_rule(row_fields row) {
    return row.front().empty() && std::all_of(row.begin(), row.end(), [](std::string_view field) {
               return kind_of_field(field) == cell_kind::gap;
           });
}

void note_unit(row_fields row, matrix_sheet& sheet) {
    for (const std::string_view field : row) {
        if (std::string unit = rate_unit_in(field); !unit.empty()) sheet.unit = std::move(unit);
    }
}

matrix_sheet::row cells_of_row(const table_reader& table, matrix_sheet& sheet) {
    matrix_sheet::row row{.line = table.line(), .width = table.width()};
    row.cells.reserve(table.fields().size());
    for (const std::string_view field : table.fields()) {
        matrix_sheet::cell cell{.is = kind_of_field(field)};
        if (cell.is == cell_kind::number) {
            cell.value = static_cast<double>(table.number(row.cells.size(), "the value"));
        } else if (!field.empty()) {
            cell.value = parse_quantity(field).value_or(quantity{}).value;
            cell.text = static_cast<std::uint32_t>(sheet.texts.size());
            sheet.texts.emplace_back(field);
        }
        row.cells.push_back(cell);
    }
    return row;
}

// ",1,2" may number the columns, or be the first row of a matrix whose diagonal is blank.
bool continues_blank_diagonal(const std::vector<matrix_sheet::row>& rows, std::size_t width) {
    for (std::size_t row = 0; row < rows.size(); ++row) {
        if (rows[row].at(row + 1).is != cell_kind::gap) return false;
    }
    return rows.size() + 1 == width;
}

void refuse_outputs_in_rows(std::string_view corner, const table_reader& table) {
    if (!puts_outputs_in_rows(corner)) return;
    throw table.error(
        fmt::format("the corner {} says that the rows are outputs, but a matrix has a row for each "
                    "input; transpose it, or change the corner to 'from\\to'",
                    in_quotes(corner)));
}

}  // namespace

std::string matrix_sheet::text_of(cell value) const {
    return value.is == cell::kind::number ? fmt::format("{}", value.value) : texts[value.text];
}

matrix_sheet read_matrix_sheet(const std::filesystem::path& path) {
    table_reader table{input_file(path)};
    matrix_sheet sheet;
    std::optional<matrix_sheet::row> numbering;
    std::size_t values = 0;
    while (table.next()) {
        const row_fields row = table.fields();
        if (table.is_comment()) {
            if (sheet.rows.empty()) note_unit(row, sheet);
            continue;
        }
        if (sheet.rows.empty() && sheet.has_corner && is_a_rule(row)) continue;
        const bool numbers = sheet.rows.empty() && !sheet.has_corner && numbers_the_columns(row);
        if (numbers || (sheet.rows.empty() && is_heading(row, sheet))) {
            table.allow_heading();
            note_unit(row, sheet);
            // pandas writes the name of the row labels on a line of its own, below the header.
            if (row.size() == 1 && table.width() == sheet.header.size()) continue;
            sheet.has_corner = row.size() > 1 && is_corner(row.front());
            sheet.header.assign(row.begin(), row.end());
            refuse_outputs_in_rows(row.front(), table);
            if (numbers && row.front().empty()) numbering = cells_of_row(table, sheet);
            continue;
        }
        sheet.rows.push_back(cells_of_row(table, sheet));
        values += row.size();
        if (sheet.rows.size() > most_rows || values > most_sheet_values ||
            table.bytes() > most_bytes ||
            sheet.rows.size() * sheet.rows.front().cells.size() > most_sheet_values) {
            throw table.error(fmt::format("a matrix has at most {} rows, {} values and {} MiB",
                                          most_rows, most_sheet_values, most_bytes >> 20));
        }
    }
    table.file().require_whole();
    if (sheet.rows.empty()) throw table.file().error("holds no row of numbers");
    if (numbering && continues_blank_diagonal(sheet.rows, numbering->cells.size())) {
        sheet.rows.insert(sheet.rows.begin(), *numbering);
        sheet.header.clear();
        sheet.has_corner = false;
    }
    return sheet;
}

}  // namespace crosspoint::support
