#include "traffic/trace/trace_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "support/text/unicode.hpp"
#include "traffic/trace/column_heading.hpp"

namespace crosspoint::traffic {
namespace {

using enum column_heading::role;

// A row above the packets, which may turn out to be their header.
class header {
public:
    explicit header(const support::table_reader& table)
        : place_(table.place()), is_comment_(table.is_comment()) {
        for (const std::string_view field : table.fields()) {
            // Where spaces separate the columns, "time (ms)" comes as two fields.
            if (!names_.empty() && (field.starts_with('(') || field.starts_with('['))) {
                names_.back() += field;
            } else {
                names_.emplace_back(field);
            }
        }
        for (const std::string& name : names_) headings_.push_back(read_heading(name));
    }

    [[nodiscard]] bool has(column_heading::role role) const {
        return std::any_of(headings_.begin(), headings_.end(),
                           [&](const auto& each) { return each.holds == role; });
    }
    [[nodiscard]] bool is_complete() const { return has(time) && has(length); }
    [[nodiscard]] bool is_certain() const { return is_complete() && !is_comment_; }
    [[nodiscard]] bool is_comment() const { return is_comment_; }
    [[nodiscard]] std::size_t width() const { return names_.size(); }
    [[nodiscard]] std::size_t known() const {
        return std::count_if(headings_.begin(), headings_.end(),
                             [](const auto& each) { return each.holds != other; });
    }
    [[nodiscard]] std::string say(std::string_view what) const {
        return fmt::format("{}: {}", place_, what);
    }

    void take_units(std::span<const std::string_view> row) {
        for (std::size_t column = 0; column < std::min(row.size(), width()); ++column)
            if (headings_[column].unit.empty()) headings_[column].unit = read_unit(row[column]);
    }

    [[nodiscard]] std::optional<std::size_t> find(column_heading::role role) const {
        std::optional<std::size_t> found;
        for (std::size_t column = 0; column < width(); ++column) {
            if (headings_[column].holds != role) continue;
            if (found) {
                throw std::invalid_argument(say(fmt::format(
                    "the columns {} and {} mean the same; remove or rename one",
                    support::in_quotes(names_[*found]), support::in_quotes(names_[column]))));
            }
            found = column;
        }
        return found;
    }

    [[nodiscard]] std::size_t require(column_heading::role role, std::string_view name) const {
        if (const auto column = find(role)) return *column;
        throw std::invalid_argument(
            say(fmt::format("the header has no column named '{}'; a trace has time and length, and "
                            "may have input and output",
                            name)));
    }

    [[nodiscard]] long double unit_of(std::size_t column, std::string_view choices) const {
        const auto& [role, unit] = headings_[column];
        if (unit.empty()) return 1;
        if (const auto size = unit_size(role, unit)) return *size;
        throw std::invalid_argument(
            say(fmt::format("column {} has the unknown unit {}; use {}", column + 1,
                            support::in_quotes(unit), choices)));
    }

private:
    std::string place_;
    bool is_comment_;
    std::vector<std::string> names_;
    std::vector<column_heading> headings_;
};

trace_columns named_columns(const header& names, const warning_sink& warn) {
    trace_columns columns{.time = names.require(time, "time"),
                          .length = names.require(length, "length"),
                          .input = names.find(names.has(input) ? input : source),
                          .output = names.find(names.has(output) ? output : destination),
                          .width = names.width()};
    columns.seconds_per_unit = names.unit_of(columns.time, "s, ms, us, ns or ps");
    columns.bytes_per_unit = names.unit_of(columns.length, "bytes or bits");
    if (names.width() > 2) {
        if (!columns.input)
            warn(names.say("no column is named 'input', so inputs are drawn at random"));
        if (!columns.output)
            warn(names.say("no column is named 'output', so outputs are drawn at random"));
    }
    return columns;
}

trace_columns unnamed_columns(const support::table_reader& table) {
    const std::size_t width = table.fields().size();
    if (width == 2) return {.time = 0, .length = 1, .input = {}, .output = {}, .width = 2};
    if (width == 4) return {.time = 0, .length = 3, .input = 1, .output = 2, .width = 4};
    throw table.error(fmt::format(
        "without a header, a trace has 2 columns (time, length) or 4 (time, input, output, "
        "length), but this row has {}",
        width));
}

}  // namespace

std::optional<trace_columns> find_trace_columns(support::table_reader& table,
                                                const warning_sink& warn) {
    std::optional<header> names;
    for (bool took_units = false;;) {
        if (!table.next()) return std::nullopt;
        if (names && names->is_certain()) {
            if (table.is_comment()) continue;
            if (table.count_numbers() > 0 || took_units) return named_columns(*names, warn);
            names->take_units(table.fields());
            took_units = true;
        } else if (table.is_comment() || table.is_mostly_text()) {
            table.allow_heading();
            header row(table);
            if (!names || row.is_certain() || row.known() >= names->known()) names = std::move(row);
        } else {
            break;
        }
    }
    // A title or a comment may mention time, but seldom has as many fields as the packets.
    if (!names || names->width() != table.fields().size()) return unnamed_columns(table);
    if (names->is_complete()) return named_columns(*names, warn);
    if (names->is_comment()) return unnamed_columns(table);
    if (names->known() > 0) return named_columns(*names, warn);
    const trace_columns columns = unnamed_columns(table);
    warn(names->say(fmt::format(
        "the column names are not known, so they are taken as time in seconds, {}length in bytes",
        columns.input ? "input, output and " : "and ")));
    return columns;
}

}  // namespace crosspoint::traffic
