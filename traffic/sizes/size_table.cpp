#include "traffic/sizes/size_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "support/text/matrix_labels.hpp"
#include "support/text/number.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::traffic {
namespace {

// So that sums and products of them stay finite, and above 0.
bool is_in_range(double value) {
    return value == 0 || (value >= 1e-100 && value <= 1e100);
}
constexpr const char* out_of_range = "neither 0 nor from 1e-100 to 1e100";

// The two ends in "65-127", or in pandas' "(64, 128]".
std::optional<std::pair<std::string_view, std::string_view>> ends_of_bin(std::string_view field) {
    if (support::is_number(field)) return std::nullopt;
    const bool is_interval = field.size() > 2 && field.find_first_of("([") == 0;
    if (is_interval) field = field.substr(1, field.size() - 2);
    for (const std::string_view dash : {is_interval ? "," : "-", "\u2013", "..", " to "}) {
        const std::size_t at = field.find(dash);
        if (at == std::string_view::npos) continue;
        const std::string_view start = support::trimmed(field.substr(0, at));
        if (support::is_number(start))
            return {{start, support::trimmed(field.substr(at + dash.size()))}};
    }
    return std::nullopt;
}

}  // namespace

size_table::size_table(support::input_file file, std::optional<double> unit_bytes)
    : table_(std::move(file)), unit_bytes_(unit_bytes) {
    const size_headings headings = skip_size_headings(table_);
    if (headings.is_at_end || headings.is_a_trace) {
        columns_.format = size_format::trace;
        return;
    }
    on_row_ = true;
    const bool fills_header = headings.is_a_header && table_.width() == headings.names.size();
    width_ = fills_header ? table_.width() : table_.fields().size();
    columns_ = find_size_columns(headings, width_, table_.file());
    if (width_ == 1) {
        // Some workload files give their mean alone on the first line.
        const row first = sizes_in_row();
        move_on();
        if (!on_row_ || table_.fields().size() == 1) {
            first_of_list_ = first;
            columns_.format = size_format::list;
            return;
        }
        skipped_line_ = first.line;
        width_ = table_.fields().size();
        columns_ = find_size_columns(headings, width_, table_.file());
    }
    if (is_on_a_summary()) move_on();
    if (!on_row_) {
        width_ = 0;
        columns_.format = size_format::trace;
        return;
    }
    const std::string_view first = table_.field(columns_.size);
    if (ends_of_bin(first) || bytes_in_field(first)) columns_.names_its_sizes = true;
    if (columns_.format != size_format::automatic) return;
    if (width_ > 3 && !columns_.names_its_sizes) columns_.format = size_format::trace;
}

// Such as "64,576,1500" or "size,64,576,1500". A trace has more than two packets, or lower ports.
bool size_table::has_sizes_side_by_side() const {
    constexpr double least_size = 20;
    if (!on_row_) return false;
    const auto fields = table_.fields();
    const auto is_size = [&](std::string_view field) {
        return support::parse_number(field).value_or(support::written_number{}).value >= least_size;
    };
    const bool starts_row = is_size(fields.front()) || !support::is_number(fields.front());
    return width_ > 2 && !columns_.names_its_sizes && starts_row && table_.rows_in_sight() < 2 &&
           std::all_of(fields.begin() + 1, fields.end(), is_size);
}

void size_table::take_sizes_from_second_column() {
    columns_.size = 1;
    columns_.value = 0;
    columns_.value_name.clear();
}

std::string size_table::describe_sizes() const {
    const std::string unit = unit_bytes_ ? fmt::format("units of {:g} bytes", *unit_bytes_)
                             : columns_.unit.empty() ? "bytes"
                                                     : columns_.unit;
    std::string text = columns_.bin_start
                           ? fmt::format("columns {} and {} are the ends of a bin, in {}",
                                         *columns_.bin_start + 1, columns_.size + 1, unit)
                           : fmt::format("column {} is the size, in {}", columns_.size + 1, unit);
    if (columns_.format != size_format::list && (width_ > 2 || !columns_.value_name.empty())) {
        text += fmt::format("; any share or count is taken from column {}", columns_.value + 1);
        if (!columns_.value_name.empty())
            text += " (" + support::in_quotes(columns_.value_name) + ')';
    }
    if (skipped_line_ != 0) {
        text += fmt::format("; the lone number on line {} is not used", skipped_line_);
    }
    return text;
}

double size_table::size_in(std::string_view text, std::size_t column) const {
    std::optional<double> size = bytes_in_field(text);
    if (!size) {
        const std::optional<double> unit = unit_bytes_             ? unit_bytes_
                                           : columns_.unit.empty() ? 1
                                                                   : bytes_in_unit(columns_.unit);
        if (!unit) {
            throw file().error(
                fmt::format("the sizes are in {}, which is no certain number of bytes; set "
                            "`lengths-unit` to the size of one, such as 1460B or 1KB",
                            support::in_quotes(columns_.unit)));
        }
        size = *unit * static_cast<double>(table_.number(text, column, "the size"));
    }
    if (is_in_range(*size)) return *size;
    throw table_.error(fmt::format("the size {} is {}", *size, out_of_range));
}

size_table::row size_table::sizes_in_row() const {
    row read{.line = table_.line(), .value = 1};
    const std::string_view field = table_.field(columns_.size);
    const auto ends = ends_of_bin(field);
    read.size = size_in(ends ? ends->second : field, columns_.size);
    if (ends) {
        read.bin_start = size_in(ends->first, columns_.size);
    } else if (columns_.bin_start) {
        read.bin_start = size_in(table_.field(*columns_.bin_start), *columns_.bin_start);
    }
    if (read.bin_start > read.size) throw table_.error("the bin ends before it starts");
    return read;
}

// A total, the line that pandas prints below a column, or the rows of Wireshark's statistics that
// stand for all packets and for a last, open bin without any.
bool size_table::is_on_a_summary() const {
    const std::string_view label = table_.field(0);
    return support::names_a_total(label) || label.starts_with("Name:") ||
           label.starts_with("dtype:") || label == "Packet Lengths" ||
           (label.ends_with("and greater") && table_.field(columns_.value) == "0");
}

void size_table::move_on() {
    do {
        on_row_ = table_.next();
    } while (on_row_ && (table_.is_comment() || is_on_a_summary()));
}

std::optional<size_table::row> size_table::next() {
    if (first_of_list_) return std::exchange(first_of_list_, std::nullopt);
    if (!on_row_) return std::nullopt;
    if (table_.fields().size() > width_) {
        throw table_.error(
            fmt::format("the row has {} columns instead of {}", table_.fields().size(), width_));
    }
    row read = sizes_in_row();
    if (columns_.format != size_format::list) {
        read.value = static_cast<double>(table_.number(columns_.value, "the share"));
    }
    if (!is_in_range(read.value)) {
        throw table_.error(fmt::format("the share {} is {}", read.value, out_of_range));
    }
    move_on();
    return read;
}

std::vector<size_table::row> size_table::all_rows() {
    std::vector<row> rows;
    while (const auto read = next()) {
        rows.push_back(*read);
        if (rows.size() <= most_rows) continue;
        throw file().error(fmt::format("a table of sizes has at most {} rows", most_rows));
    }
    return rows;
}

}  // namespace crosspoint::traffic
