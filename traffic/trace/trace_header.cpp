#include "traffic/trace/trace_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "support/text/clock_time.hpp"
#include "support/text/fields.hpp"
#include "support/text/number.hpp"
#include "support/text/unicode.hpp"
#include "traffic/trace/addresses.hpp"
#include "traffic/trace/heading_words.hpp"

namespace crosspoint::traffic {
namespace {

using role = column_heading::role;

// A row above the packets, which may turn out to be their header.
trace_header header_in(const support::table_reader& table) {
    trace_header row{
        .place = table.place(), .written_width = table.width(), .is_comment = table.is_comment()};
    for (const std::string_view field : table.fields()) {
        // Where spaces separate the columns, "time (ms)" comes as two fields.
        if (!row.names.empty() && (field.starts_with('(') || field.starts_with('['))) {
            row.names.back() += field;
        } else {
            row.names.emplace_back(field);
        }
    }
    for (const std::string& name : row.names) row.headings.push_back(read_heading(name));
    return row;
}

bool names_time_and_length(const trace_header& row) {
    return (row.has(role::time) || row.has(role::gap)) && row.has(role::length);
}

bool is_surely_the_header(const trace_header& row) {
    return names_time_and_length(row) && !row.is_comment;
}

std::ptrdiff_t count_known_names(const trace_header& row) {
    return std::count_if(row.headings.begin(), row.headings.end(),
                         [](const column_heading& each) { return each.holds != role::other; });
}

// A packet may be mostly text too, if it has a date or addresses.
bool is_above_the_packets(const support::table_reader& table) {
    if (table.is_comment()) return true;
    if (!table.is_mostly_text()) return false;
    const std::string_view first = table.fields().front();
    return table.count_numbers() == 0 ||
           (!support::parse_clock_time(first) && address_bytes(first).empty());
}

bool may_hold_units(const support::table_reader& table) {
    const auto has_a_digit = [](std::string_view field) {
        return field.find_first_of("0123456789") != std::string_view::npos;
    };
    return std::none_of(table.fields().begin(), table.fields().end(), has_a_digit);
}

void note_time_unit(const support::table_reader& table, std::string& time_unit) {
    const std::string unit = read_unit(
        unit_in_title(table.fields(), {"time", "times", "timestamp", "timestamps", "gap", "gaps"}));
    if (unit_size(role::time, unit)) time_unit = unit;
}

void take_units(trace_header& header, std::span<const std::string_view> row) {
    for (std::size_t column = 0; column < std::min(row.size(), header.names.size()); ++column) {
        std::string& unit = header.headings[column].unit;
        if (unit.empty()) unit = read_unit(row[column]);
    }
}

// False at the end of the file.
bool skip_to_packets(support::table_reader& table, std::optional<trace_header>& best,
                     std::string& time_unit) {
    for (bool took_units = false; table.next();) {
        if (best && is_surely_the_header(*best)) {
            if (table.is_comment()) continue;
            if (took_units || !may_hold_units(table)) return true;
            take_units(*best, table.fields());
            took_units = true;
        } else if (is_above_the_packets(table)) {
            table.allow_heading();
            trace_header row = header_in(table);
            if (!is_surely_the_header(row)) note_time_unit(table, time_unit);
            if (!best || is_surely_the_header(row) ||
                count_known_names(row) >= count_known_names(*best)) {
                best = std::move(row);
            }
        } else {
            return true;
        }
    }
    return false;
}

// A title or a comment may mention time, but seldom has as many fields as the packets.
bool heads_the_packets(const trace_header& row, const support::table_reader& table) {
    if (is_surely_the_header(row)) return true;
    const std::size_t width = row.names.size();
    if (width != table.fields().size() && (width != table.width() || row.is_comment)) return false;
    return names_time_and_length(row) || !row.is_comment;
}

void guess_roles(trace_header& header, const support::table_reader& table) {
    header.is_guessed = true;
    const std::size_t width = header.names.size();
    if (width == 2) {
        header.headings = {{role::time}, {role::length}};
    } else if (width == 4 && support::is_number(table.field(1)) &&
               !address_bytes(support::split_list(table.field(3)).front()).empty()) {
        header.headings = {{role::time}, {role::length}, {role::input}, {role::output}};
    } else if (width == 4) {
        header.headings = {{role::time}, {role::input}, {role::output}, {role::length}};
    } else if (const auto row = table.fields();
               std::any_of(row.begin(), row.end(), [](std::string_view field) {
                   return field.find("\u2192") != std::string_view::npos || field == ">";
               })) {
        throw table.error(
            "this is a summary as tshark or tcpdump prints it, which has no fixed columns; give "
            "the capture itself, or export it with `tshark -T fields -E header=y`");
    } else {
        throw table.error(fmt::format(
            "without a header, a trace has 2 columns (time, length) or 4 (time, input, output, "
            "length), but this row has {}; name them with `trace-columns`, as in time=1,length=3",
            width));
    }
}

std::size_t column_called(const trace_header& header, const std::string& wanted) {
    for (std::size_t column = 0; column < header.names.size(); ++column) {
        if (wanted == std::to_string(column + 1) ||
            support::lower_case(wanted) == support::lower_case(header.names[column])) {
            return column;
        }
    }
    throw std::invalid_argument(header.say(
        fmt::format("`trace-columns` names the column {}, but there is none of that name, and the "
                    "numbers run from 1 to {}",
                    support::in_quotes(wanted), header.names.size())));
}

// Times and gaps exclude each other, as do a port and an address.
role family_of(role member) {
    if (member == role::gap) return role::time;
    if (member == role::source) return role::input;
    return member == role::destination ? role::output : member;
}

void assign_roles(trace_header& header, std::string_view assignments) {
    for (const std::string& item : support::split_list(assignments)) {
        const std::vector<std::string> sides = support::split_list(item, '=');
        column_heading given = read_heading(sides.front());
        if (sides.size() != 2 || sides.back().empty() || given.holds == role::other) {
            throw std::invalid_argument(header.say(fmt::format(
                "`trace-columns` has {}, where it needs ROLE=COLUMN, as in time_us=2 or gap=Time. "
                "The roles are time, gap, length, input, output, class, pcp, dscp and tos",
                support::in_quotes(item))));
        }
        column_heading& target = header.headings[column_called(header, sides.back())];
        const role family = family_of(given.holds);
        if (given.unit.empty() && family_of(target.holds) == family) given.unit = target.unit;
        for (column_heading& each : header.headings) {
            if (family_of(each.holds) == family) each = {};
        }
        target = given;
        header.time_is_given = header.time_is_given || family == role::time;
    }
}

}  // namespace

std::vector<std::size_t> trace_header::all(column_heading::role wanted) const {
    std::vector<std::size_t> columns;
    for (std::size_t column = 0; column < headings.size(); ++column) {
        if (headings[column].holds == wanted) columns.push_back(column);
    }
    std::stable_sort(columns.begin(), columns.end(), [&](std::size_t one, std::size_t other) {
        return headings[one].rank < headings[other].rank;
    });
    return columns;
}

std::string trace_header::say(std::string_view what) const {
    return fmt::format("{}: {}", place, what);
}

std::optional<trace_header> read_trace_header(support::table_reader& table,
                                              std::string_view assignments) {
    std::optional<trace_header> header;
    std::string time_unit;
    if (!skip_to_packets(table, header, time_unit)) return std::nullopt;
    if (!header || !heads_the_packets(*header, table)) {
        const std::size_t width = assignments.empty() ? table.fields().size() : table.width();
        header = trace_header{.place = table.place(),
                              .names = std::vector<std::string>(width),
                              .headings = std::vector<column_heading>(width),
                              .written_width = table.width()};
    }
    const std::size_t width = header->names.size();
    const bool has_usual_width = width == 2 || width == 4;
    // A name such as `caplen`, alone and where the guess puts the length, says nothing against it.
    const bool names_only_a_length = has_usual_width && count_known_names(*header) == 1 &&
                                     !header->headings.back().caveat.empty();
    if (names_only_a_length ||
        (count_known_names(*header) == 0 && (assignments.empty() || has_usual_width))) {
        guess_roles(*header, table);
    }
    if (!assignments.empty()) assign_roles(*header, assignments);
    header->time_unit_in_title = time_unit;
    return header;
}

}  // namespace crosspoint::traffic
