#include "support/text/matrix_sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "support/text/matrix_labels.hpp"
#include "support/text/matrix_numbering.hpp"
#include "support/text/matrix_pairs.hpp"
#include "support/text/number.hpp"
#include "support/text/quantity.hpp"
#include "support/text/table_reader.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::support {
namespace {

using row_fields = std::span<const std::string_view>;
using cell_kind = matrix_sheet::cell::kind;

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
    return count_up(std::vector<std::string>(row.begin() + 1, row.end()));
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

// Dashes or units below the header, without the label that an idle input would have.
bool is_a_rule(row_fields row) {
    return row.front().empty() && std::all_of(row.begin(), row.end(), [](std::string_view field) {
               return kind_of_field(field) == cell_kind::gap || !rate_unit_in(field).empty();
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
    for (std::size_t column = 0; column < table.fields().size(); ++column) {
        row.cells.push_back(sheet.read_cell(table, column, column == 0 || sheet.rows.empty()));
    }
    return row;
}

void refuse_outputs_in_rows(std::string_view corner, const table_reader& table) {
    if (!puts_outputs_in_rows(corner)) return;
    throw table.error(
        fmt::format("the corner {} says that the rows are outputs, but a matrix has a row for each "
                    "input; transpose it, or change the corner to 'from\\to'",
                    in_quotes(corner)));
}

// Leaves `table` on the first row of values, or on the header of a list of pairs. False at the end.
bool read_headings(table_reader& table, matrix_sheet& sheet, bool takes_pairs) {
    while (table.next()) {
        const row_fields row = table.fields();
        if (table.is_comment() || (sheet.has_corner && is_a_rule(row))) {
            note_unit(row, sheet);
            continue;
        }
        // Whether ",1,2" numbers the columns or holds values shows only in the rows below it.
        const bool numbers = !sheet.has_corner && !row.front().empty() && numbers_the_columns(row);
        if (!numbers && !is_heading(row, sheet)) return true;
        table.allow_heading();
        note_unit(row, sheet);
        if (takes_pairs && heads_a_list_of_pairs(row)) return true;
        // pandas writes the name of the row labels on a line of its own, below the header.
        if (row.size() == 1 && table.width() == sheet.header.size()) continue;
        sheet.has_corner = row.size() > 1 && is_corner(row.front());
        sheet.header.assign(row.begin(), row.end());
        refuse_outputs_in_rows(row.front(), table);
    }
    return false;
}

void read_rows(table_reader& table, matrix_sheet& sheet) {
    const bool may_be_header = !sheet.has_corner && is_corner(table.field(0));
    const bool numbers = may_be_header && numbers_the_columns(table.fields());
    if (may_be_header) {
        note_unit(table.fields().first(1), sheet);
        refuse_outputs_in_rows(table.field(0), table);
    }
    std::size_t values = 0;
    do {
        const row_fields row = table.fields();
        if (table.is_comment()) continue;
        const bool names_the_labels = row.size() == 1 && kind_of_field(row[0]) == cell_kind::text;
        if (numbers && sheet.rows.size() == 1 && (is_a_rule(row) || names_the_labels)) {
            note_unit(row, sheet);
            continue;
        }
        sheet.rows.push_back(cells_of_row(table, sheet));
        values += row.size();
        if (sheet.rows.size() > matrix_sheet::most_rows ||
            table.bytes() > matrix_sheet::most_bytes ||
            std::max(values, sheet.rows.size() * sheet.rows.front().cells.size()) >
                matrix_sheet::most_values) {
            throw table.error(fmt::format("a matrix has at most {} rows, {} values and {} MiB",
                                          matrix_sheet::most_rows, matrix_sheet::most_values,
                                          matrix_sheet::most_bytes >> 20));
        }
    } while (table.next());
}

}  // namespace

matrix_sheet::cell matrix_sheet::read_cell(const table_reader& table, std::size_t column,
                                           bool may_be_label) {
    const std::string_view field = table.field(column);
    const cell::kind is = kind_of_field(field);
    const bool keeps_text = !field.empty() && (may_be_label || is != cell::kind::number);
    return {.value = is == cell::kind::number
                         ? static_cast<double>(table.number(column, "the value"))
                         : parse_quantity(field).value_or(quantity{}).value,
            .text = keeps_text ? add_label(std::string(field)).text : 0,
            .is = is};
}

matrix_sheet::cell matrix_sheet::add_label(std::string label) {
    texts.push_back(std::move(label));
    return {.text = static_cast<std::uint32_t>(texts.size() - 1), .is = cell::kind::text};
}

std::string matrix_sheet::text_of(cell value) const {
    return value.is == cell::kind::number && value.text == 0 ? fmt::format("{}", value.value)
                                                             : texts[value.text];
}

matrix_sheet read_matrix_sheet(const std::filesystem::path& path, matrix_shape wanted) {
    table_reader table{input_file(path)};
    matrix_sheet sheet;
    const bool takes_pairs = wanted.rows > 0;
    if (read_headings(table, sheet, takes_pairs)) {
        if (takes_pairs && heads_a_list_of_pairs(table.fields())) {
            read_list_of_pairs(table, wanted, sheet);
        } else {
            read_rows(table, sheet);
            take_numbers_as_labels(sheet, wanted);
        }
    }
    table.file().require_whole();
    if (sheet.rows.empty()) {
        throw table.file().error(fmt::format(
            "holds no row of numbers{}",
            takes_pairs ? "; if it lists pairs, it needs a header such as src,dst,rate" : ""));
    }
    return sheet;
}

}  // namespace crosspoint::support
