#include "traffic/sizes/size_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "support/text/number.hpp"
#include "support/text/quantity.hpp"
#include "support/text/unicode.hpp"
#include "traffic/trace/column_heading.hpp"

namespace crosspoint::traffic {
namespace {

bool mentions(std::string_view name, std::initializer_list<std::string_view> words) {
    const std::string text = support::lower_case(name);
    return std::any_of(words.begin(), words.end(),
                       [&](std::string_view word) { return text.find(word) != std::string::npos; });
}

std::optional<double> bytes_in(std::string_view field) {
    const std::optional<support::quantity> size = support::parse_quantity(field);
    if (!size || size->unit.measures != support::dimension::bytes) return std::nullopt;
    return size->value;
}

// So that sums and products of them stay finite, and above 0.
bool is_in_range(double value) {
    return value == 0 || (value >= 1e-100 && value <= 1e100);
}
constexpr const char* out_of_range = "neither 0 nor from 1e-100 to 1e100";

bool names_a_time(const std::string& name) {
    const column_heading::role holds = read_heading(name).holds;
    return holds == column_heading::time || holds == column_heading::gap;
}

bool names_a_length(const std::string& name) {
    return read_heading(name).holds == column_heading::length;
}

// The last heading above the rows, or one that shows the file to be a trace.
struct size_heading {
    std::vector<std::string> names;
    bool is_a_trace = false;
    bool has_several_names = false;
};

size_heading skip_size_headings(support::table_reader& table, bool& on_row) {
    size_heading found;
    std::vector<std::string>& names = found.names;
    while ((on_row = table.next())) {
        const auto fields = table.fields();
        if (!table.is_comment() && (!table.is_mostly_text() || bytes_in(fields.front()))) break;
        table.allow_heading();
        names.clear();
        for (const std::string_view field : fields) {
            // Where spaces separate the columns, "size (KB)" comes as two fields.
            if (names.empty() || field.find_first_of("([") != 0) names.emplace_back();
            names.back() += field;
        }
        found.is_a_trace = !table.is_comment() &&
                           std::any_of(names.begin(), names.end(), names_a_time) &&
                           std::any_of(names.begin(), names.end(), names_a_length);
        if (found.is_a_trace) break;
        found.has_several_names = !table.is_comment() && names.size() > 1;
    }
    return found;
}

}  // namespace

size_table::size_table(support::input_file file) : table_(std::move(file)) {
    const auto [names, is_a_trace, has_several_names] = skip_size_headings(table_, on_row_);
    const bool lacks_a_value = has_several_names && table_.width() == names.size();
    if (on_row_ && !is_a_trace && table_.fields().size() == 1 && !lacks_a_value) {
        // Some workload files give their mean alone on the first line.
        if (names.size() == 1) read_header(names);
        const row first{table_.line(), size_in_row(), 1};
        while ((on_row_ = table_.next()) && table_.is_comment()) continue;
        if (!on_row_ || table_.fields().size() == 1) first_of_list_ = first;
        if (!first_of_list_) skipped_line_ = first.line;
    }
    width_ = first_of_list_ ? 1 : lacks_a_value ? names.size() : table_.fields().size();
    if (!on_row_ && !first_of_list_) width_ = 0;
    value_column_ = width_ - 1;
    if (names.size() == width_ && width_ > 1) read_header(names);
    if (width_ == 1) format_ = size_format::list;
    const bool is_wide = width_ > 3 && format_ == size_format::automatic;
    if (is_a_trace || is_wide || width_ == 0) format_ = size_format::trace;
}

void size_table::read_header(const std::vector<std::string>& names) {
    std::optional<std::size_t> values;
    for (std::size_t column = 0; column < names.size(); ++column) {
        const std::string& name = names[column];
        if (names_a_time(name)) {
            format_ = size_format::trace;
            return;
        }
        if (mentions(name, {"cdf", "cum", "percentile", "quantile"})) {
            if (mentions(name, {"ccdf"})) {
                throw file().error("holds a complementary CDF; give one minus each of its shares");
            }
            // Papers also give the share of all bytes, which is not how often a size occurs.
            if (format_ != size_format::cdf || !mentions(name, {"byte"})) values = column;
            format_ = size_format::cdf;
        } else if (!names_its_sizes_ && mentions(name, {"size", "len", "byte"})) {
            names_its_sizes_ = true;
            size_column_ = column;
        } else if (!values && mentions(name, {"count", "freq", "weight", "packets", "flows", "pdf",
                                              "pmf", "number"})) {
            format_ = size_format::histogram;
            values = column;
        }
    }
    if (values == size_column_ && width_ > 1) size_column_ = 1;
    value_column_ = values.value_or(size_column_ == value_column_ ? 0 : value_column_);
    const std::string& name = names[size_column_];
    std::string unit = name.substr(name.find_last_of("([_ ") + 1);
    if (unit.ends_with(')') || unit.ends_with(']')) unit.pop_back();
    if (const std::optional<double> bytes = bytes_in("1" + unit)) {
        unit_ = unit;
        bytes_per_unit_ = *bytes;
    } else if (name.find_first_of("([") != std::string::npos ||
               mentions("_" + unit + "_", {"_kb_", "_mb_"})) {
        throw file().error(fmt::format("the sizes have the unknown unit {}; use B, KB, KiB or bits",
                                       support::in_quotes(unit)));
    }
}

std::string size_table::describe_sizes() const {
    const std::string skipped =
        skipped_line_ == 0 ? ""
                           : fmt::format("; the lone number on line {} is not used", skipped_line_);
    const std::string share =
        width_ > 2 ? fmt::format("; any share or count is taken from column {}", value_column_ + 1)
                   : "";
    return fmt::format("column {} is the size, in {}{}{}", size_column_ + 1, unit_, share, skipped);
}

double size_table::size_in_row() const {
    const std::optional<double> with_unit = bytes_in(table_.field(size_column_));
    const double size =
        with_unit ? *with_unit
                  : bytes_per_unit_ * static_cast<double>(table_.number(size_column_, "the size"));
    if (!is_in_range(size))
        throw table_.error(fmt::format("the size {} is {}", size, out_of_range));
    return size;
}

std::optional<size_table::row> size_table::next() {
    if (first_of_list_) return std::exchange(first_of_list_, std::nullopt);
    if (!on_row_) return std::nullopt;
    if (table_.fields().size() > width_) {
        throw table_.error(
            fmt::format("the row has {} columns instead of {}", table_.fields().size(), width_));
    }
    row read{table_.line(), size_in_row(), 1};
    if (width_ > 1) read.value = static_cast<double>(table_.number(value_column_, "the share"));
    if (!is_in_range(read.value)) {
        throw table_.error(fmt::format("the share {} is {}", read.value, out_of_range));
    }
    while ((on_row_ = table_.next()) && table_.is_comment()) continue;
    return read;
}

}  // namespace crosspoint::traffic
