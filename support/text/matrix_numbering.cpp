#include "support/text/matrix_numbering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <span>

#include "support/text/matrix_labels.hpp"

namespace crosspoint::support {
namespace {

using sheet_cell = matrix_sheet::cell;
using label_list = std::vector<std::string>;

label_list without_total(label_list labels) {
    if (labels.size() > 1 && names_a_total(labels.back())) labels.pop_back();
    return labels;
}

label_list texts_of_top_row(const matrix_sheet& sheet) {
    label_list texts;
    for (const sheet_cell cell : sheet.rows.front().cells) texts.push_back(sheet.text_of(cell));
    return texts;
}

label_list texts_of_first_column(const matrix_sheet& sheet, std::size_t from_row) {
    label_list texts;
    for (std::size_t row = from_row; row < sheet.rows.size(); ++row) {
        texts.push_back(sheet.text_of(sheet.rows[row].at(0)));
    }
    return without_total(std::move(texts));
}

bool are_distinct(const label_list& labels) {
    const std::set<std::string> different(labels.begin(), labels.end());
    return !labels.empty() && different.size() == labels.size() && !different.contains("");
}

bool has_blank_diagonal(const matrix_sheet& sheet) {
    for (std::size_t row = 0; row < sheet.rows.size(); ++row) {
        if (sheet.rows[row].at(row).is != sheet_cell::kind::gap) return false;
    }
    return sheet.rows.size() == sheet.rows.front().cells.size();
}

// The top left field is no value, and the labels of the columns follow it.
bool has_labels_around_a_corner(const matrix_sheet& sheet, matrix_shape wanted) {
    const sheet_cell corner = sheet.rows.front().at(0);
    if (corner.is == sheet_cell::kind::number || corner.is == sheet_cell::kind::rate) return false;
    const label_list top = texts_of_top_row(sheet);
    const label_list columns = without_total({top.begin() + 1, top.end()});
    const label_list rows = texts_of_first_column(sheet, 1);
    const bool are_the_same = !order_by_name(columns, rows).empty();
    const bool fits = rows.size() == wanted.rows && columns.size() == wanted.columns;
    if (has_blank_diagonal(sheet)) return fits && are_the_same;
    if (top.front().empty() && count_up(columns)) return true;
    if (!are_distinct(rows) || !are_distinct(columns)) return false;
    return fits || (are_the_same && sheet.rows.size() != wanted.rows);
}

// As R writes a table, and pandas prints one: the header has no field above the row labels.
bool has_labels_without_a_corner(const matrix_sheet& sheet) {
    const label_list columns = texts_of_top_row(sheet);
    const label_list rows = texts_of_first_column(sheet, 1);
    const auto is_one_wider = [&](const matrix_sheet::row& row) {
        return row.cells.size() == columns.size() + 1;
    };
    return std::all_of(sheet.rows.begin() + 1, sheet.rows.end(), is_one_wider) && rows.size() > 1 &&
           (count_up(columns) || !order_by_name(columns, rows).empty());
}

// Fewer than three numbers count up by chance too often, as the shares 0 and 1 do.
bool numbers_the_ports(const label_list& labels, std::size_t ports) {
    return labels.size() == ports && ports > 2 && count_up(labels);
}

void make_header_of_top_row(matrix_sheet& sheet) {
    sheet.statements.push_back(
        fmt::format("the numbers on line {} are labels", sheet.rows.front().line));
    sheet.header = texts_of_top_row(sheet);
    sheet.rows.erase(sheet.rows.begin());
}

}  // namespace

void take_numbers_as_labels(matrix_sheet& sheet, matrix_shape wanted) {
    if (sheet.rows.size() < 2 || sheet.has_corner) return;
    if (has_labels_around_a_corner(sheet, wanted) || has_labels_without_a_corner(sheet)) {
        make_header_of_top_row(sheet);
        sheet.has_row_labels = true;
    } else if (sheet.rows.size() == wanted.rows + 1 &&
               numbers_the_ports(texts_of_top_row(sheet), wanted.columns)) {
        make_header_of_top_row(sheet);
    } else if (sheet.rows.front().cells.size() == wanted.columns + 1 &&
               numbers_the_ports(texts_of_first_column(sheet, 0), wanted.rows)) {
        sheet.statements.emplace_back("the numbers in column 1 are labels");
        sheet.has_row_labels = true;
    }
}

}  // namespace crosspoint::support
