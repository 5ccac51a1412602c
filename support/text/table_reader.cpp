#include "support/text/table_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "support/text/fields.hpp"
#include "support/text/number.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::support {
namespace {

constexpr std::size_t sample_rows = 200;
constexpr std::size_t sample_bytes = 1U << 18;
constexpr std::size_t longest_record = 1U << 20;
constexpr unsigned most_quoted_lines = 100;  // Of one record, which each makes us scan again.
constexpr std::uint64_t most_heading_bytes = 2U << 20;
// A spreadsheet may save all of its 2^20 rows, though they are empty.
constexpr std::uint64_t most_idle_lines = 1U << 21;
constexpr std::uint64_t most_idle_bytes = 16U << 20;

bool is_commented(std::string_view line) {
    // #DIV/0!, #N/A and their like are values that a spreadsheet failed to compute.
    for (const std::string_view failure :
         {"#DIV/0!", "#N/A", "#VALUE!", "#REF!", "#NUM!", "#NAME?"})
        if (line.starts_with(failure)) return false;
    return trimmed(line).starts_with('#');
}

}  // namespace

table_reader::table_reader(input_file file) : lines_(std::move(file)) {
    sample_dialect();
}

std::optional<std::string_view> table_reader::next_line() {
    if (lines_.line() - lines_at_row_ > most_idle_lines ||
        lines_.bytes() - bytes_at_row_ > most_idle_bytes) {
        throw lines_.error(
            lines_at_row_ + 1,
            fmt::format("from here on, over {} lines or {} MiB are empty or comments",
                        most_idle_lines, most_idle_bytes >> 20));
    }
    return lines_.next();
}

void table_reader::allow_heading() const {
    if (bytes() <= most_heading_bytes) return;
    throw error(
        fmt::format("no row of numbers has come in the first {} MiB", most_heading_bytes >> 20));
}

bool table_reader::read_record(std::optional<std::string_view> line, record& into) {
    while (line && (trimmed(*line).empty() || line->starts_with("```"))) line = next_line();
    if (!line) return false;
    into.line = lines_.line();
    into.text = *line;
    for (unsigned scans = 1; ends_inside_quotes(into.text) && !is_commented(into.text); ++scans) {
        // Only a line with a quote can close the field.
        do {
            line = lines_.next();
            if (!line || into.text.size() > longest_record || scans > most_quoted_lines)
                throw lines_.error(into.line, "a quote opens here and is never closed");
            into.text.append(" ").append(*line);
        } while (line->find('"') == std::string_view::npos);
    }
    return true;
}

void table_reader::sample_dialect() {
    std::vector<std::string> rows;
    std::size_t bytes = 0;
    for (record row;
         rows.size() < sample_rows && bytes < sample_bytes && read_record(next_line(), row);) {
        if (row.line == 1 && row.text.size() == 5 && lower_case(row.text).starts_with("sep=")) {
            separator_ = row.text.back();
            continue;
        }
        bytes += row.text.size();
        if (is_markdown_rule(row.text)) {
            separator_ = '|';
            is_markdown_ = true;
            continue;
        }
        if (!is_commented(row.text)) rows.push_back(row.text);
        sample_.push_back(row);
    }
    if (separator_ == 0) separator_ = find_separator(rows);
    for (std::string& row : rows) note_decimal_marks(std::move(row));
}

void table_reader::note_decimal_marks(std::string text) {
    std::vector<std::string_view> fields;
    split_fields(text, separator_, fields);
    for (const std::string_view field : fields) {
        const auto number = parse_number(field);
        if (!number || number->ambiguous) continue;
        has_decimal_point_ = has_decimal_point_ || number->decimal_mark == '.';
        has_decimal_comma_ = has_decimal_comma_ || number->decimal_mark == ',';
    }
}

bool table_reader::take_next_record() {
    if (sample_.empty()) {
        const std::optional<std::string_view> line = next_line();
        if (line && !is_markdown_ && !line->starts_with('`') &&
            split_plain_row(*line, separator_, fields_)) {
            current_.line = lines_.line();
            is_comment_ = false;
            width_ = fields_.size();
            return true;
        }
        if (!read_record(line, current_)) return false;
    } else {
        current_ = std::move(sample_.front());
        sample_.pop_front();
    }
    std::string& text = current_.text;
    is_comment_ = text.find('#') != std::string::npos && is_commented(text);
    if (is_comment_) text.erase(0, text.find('#') + 1);
    if (is_markdown_ && text.starts_with('|')) text = text.substr(1, text.rfind('|') - 1);
    width_ = split_fields(text, separator_, fields_);
    return true;
}

bool table_reader::next() {
    do {
        if (take_next_record()) continue;
        fields_.clear();
        return false;
    } while (fields_.empty());
    if (!is_comment_) {
        lines_at_row_ = lines_.line();
        bytes_at_row_ = lines_.bytes();
    }
    return true;
}

std::size_t table_reader::count_numbers() const {
    return std::count_if(fields_.begin(), fields_.end(), is_number);
}

bool table_reader::is_mostly_text() const {
    return !is_number(fields_.front()) && 2 * count_numbers() < fields_.size();
}

long double table_reader::number(std::string_view text, std::size_t column,
                                 std::string_view what) const {
    if (text.empty()) throw error(fmt::format("{} (column {}) is missing", what, column + 1));
    const auto number = parse_number(text);
    if (!number) {
        throw error(
            fmt::format("{} (column {}) is {}, not a number", what, column + 1, in_quotes(text)));
    }
    if (number->ambiguous) {
        // A lone point is decimal unless the file has signs of a locale that groups with points.
        const bool is_decimal =
            number->decimal_mark == '.'
                ? !has_decimal_comma_ && (has_decimal_point_ || separator_ != ';')
                : has_decimal_comma_ && !has_decimal_point_;
        if (!is_decimal) {
            throw error(fmt::format(
                "{} (column {}) is {}, which may mean {:g} or {:.0f}; save the file with one "
                "decimal mark and without thousands separators",
                what, column + 1, in_quotes(text), number->value, number->value * 1000));
        }
    }
    return number->value;
}

}  // namespace crosspoint::support
