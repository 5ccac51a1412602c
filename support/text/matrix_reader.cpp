#include "support/text/matrix_reader.hpp"

#include <fmt/core.h>

#include <map>
#include <string>

#include "support/text/number.hpp"
#include "support/text/table_reader.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::support {
namespace {

using row_fields = std::span<const std::string_view>;
constexpr std::size_t most_rows = 1U << 13;
constexpr std::size_t most_values = 1U << 22;
constexpr std::uint64_t most_bytes = 32U << 20;

// The top left field of a table whose rows are labelled: empty, "input", or like "from\to".
bool is_corner(std::string_view field) {
    const std::string name = lower_case(field);
    for (const std::string_view word :
         {"", "in", "input", "inputs", "from", "source", "src", "port"})
        if (name == word) return true;
    return name != "n/a" && !name.starts_with('#') &&
           name.find_first_of("\\/") != std::string::npos &&
           name.find_first_of("0123456789") == std::string::npos;
}

// A corner, then 0, 1, 2... or 1, 2, 3..., as pandas and pivot tables head their columns.
bool numbers_the_columns(row_fields row) {
    if (row.size() < 2 || !is_corner(row.front())) return false;
    const std::size_t first = row[1] == "0" ? 0 : 1;
    for (std::size_t column = 1; column < row.size(); ++column)
        if (row[column] != std::to_string(first + column - 1)) return false;
    return true;
}

// Which columns hold the values. The header and the first row of numbers decide.
struct layout {
    std::size_t first = 0;
    std::size_t end = 0;
    bool numbered_rows = false;
    bool remarks = false;
    std::string place{};  // Of that row.
    std::vector<std::string> fields{};
    std::uint64_t line = 0;
};

layout find_layout(const table_reader& table, bool has_corner, std::size_t header_width) {
    const row_fields row = table.fields();
    layout found{.end = row.size(),
                 .place = table.place(),
                 .fields = {row.begin(), row.end()},
                 .line = table.line()};
    while (row[found.first].empty()) ++found.first;
    if (found.first + 1 < row.size()) {
        found.numbered_rows = has_corner && is_number(row.front());
        if (found.numbered_rows || !is_number(row[found.first])) ++found.first;
    }
    // Text at the end is a remark only under a heading of its own; otherwise it is a mistake.
    found.remarks =
        header_width == row.size() && found.first + 1 < row.size() && !is_number(row.back());
    if (found.remarks) --found.end;
    return found;
}

matrix_row read_row(const table_reader& table, const layout& columns) {
    const row_fields row = table.fields();
    // A number where the first row has text shows that the text was a mistyped value.
    const auto expect_text = [&](std::size_t column) {
        if (column >= row.size() || !is_number(row[column])) return;
        throw std::invalid_argument(fmt::format(
            "{}: column {} is {}, but line {} has a number there", columns.place, column + 1,
            columns.fields[column].empty() ? "empty" : in_quotes(columns.fields[column]),
            table.line()));
    };
    for (std::size_t column = 0; column < columns.first; ++column)
        if (!columns.numbered_rows) expect_text(column);
    if (columns.remarks) expect_text(columns.end);

    const std::size_t end = row.size() - (columns.remarks && row.size() > columns.end ? 1 : 0);
    if (end != columns.end) {
        throw table.error(fmt::format("the row has {} columns, but line {} has {}", end,
                                      columns.line, columns.end));
    }
    matrix_row values{.line = table.line(), .values = {}};
    for (std::size_t column = columns.first; column < end; ++column)
        values.values.push_back(static_cast<double>(table.number(column, "the value")));
    return values;
}

// The places of `count` items in the order of the numbers at the ends of their labels; none unless
// each has one of its own. A spreadsheet that sorts labels as text puts out10 before out2.
std::vector<std::size_t> order_by_label(std::span<const std::string> labels, std::size_t count) {
    std::map<long double, std::size_t> numbered;
    for (std::size_t at = 0; at < labels.size(); ++at) {
        const std::string_view label = labels[at];
        if (const auto number =
                parse_number(label.substr(label.find_last_not_of("0123456789") + 1)))
            numbered.emplace(number->value, at);
    }
    if (numbered.size() != count || labels.size() != count) return {};
    std::vector<std::size_t> order;
    order.reserve(count);
    for (const auto& [number, at] : numbered) order.push_back(at);
    return order;
}

template <class Item>
void rearrange(std::vector<Item>& items, const std::vector<std::size_t>& order) {
    if (order.empty()) return;
    std::vector<Item> sorted;
    sorted.reserve(items.size());
    for (const std::size_t at : order) sorted.push_back(std::move(items[at]));
    items = std::move(sorted);
}

// The header's names for the columns of values; it may or may not have one for the labels.
std::span<const std::string> value_names(std::span<const std::string> header,
                                         const layout& columns) {
    return header.size() < columns.end ? header
                                       : header.subspan(columns.first, columns.end - columns.first);
}

}  // namespace

std::vector<matrix_row> read_matrix(const std::filesystem::path& path) {
    table_reader table{input_file(path)};
    std::vector<matrix_row> rows;
    bool has_corner = false;
    std::vector<std::string> header;
    std::vector<std::string> labels;
    layout columns;
    while (table.next()) {
        if (table.is_comment()) continue;
        const row_fields row = table.fields();
        if (rows.empty()) {
            if (table.is_mostly_text() || (!has_corner && numbers_the_columns(row))) {
                table.allow_heading();
                has_corner = row.size() > 1 && is_corner(row.front());
                header.assign(row.begin(), row.end());
                continue;
            }
            columns = find_layout(table, has_corner, header.size());
        }
        rows.push_back(read_row(table, columns));
        if (columns.first > 0) labels.emplace_back(row[columns.first - 1]);
        if (rows.size() > most_rows || rows.size() * columns.end > most_values ||
            table.bytes() > most_bytes) {
            throw table.error(fmt::format("a matrix has at most {} rows, {} values and {} MiB",
                                          most_rows, most_values, most_bytes >> 20));
        }
    }
    if (table.file().cut_short()) throw table.file().error("its gzip data is truncated");
    if (rows.empty()) throw table.file().error("holds no row of numbers");
    const std::vector<std::size_t> column_order =
        order_by_label(value_names(header, columns), rows.front().values.size());
    for (matrix_row& row : rows) rearrange(row.values, column_order);
    rearrange(rows, order_by_label(labels, rows.size()));
    return rows;
}

}  // namespace crosspoint::support
