#include "traffic/trace/trace_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "support/text/number.hpp"
#include "support/text/unicode.hpp"
#include "traffic/trace/heading_words.hpp"
#include "traffic/trace/trace_header.hpp"

namespace crosspoint::traffic {
namespace {

// The unit in which `time` is a date from 2001 to 2100, if that is finer than seconds.
std::string unit_since_1970(long double time) {
    for (const char* const unit : {"ms", "us", "ns"}) {
        const long double seconds = time * unit_size(column_heading::time, unit).value_or(0);
        if (seconds >= 1e9L && seconds < 4.1e9L) return unit;
    }
    return {};
}

// Gives each role its column, and says so.
class column_chooser {
public:
    using role = column_heading::role;

    column_chooser(const trace_header& header, const support::table_reader& table,
                   const trace_options& options, const warning_sink& warn)
        : header_(header),
          first_packet_(table),
          options_(options),
          warn_(warn),
          columns_{.names = header.names, .header_width = header.written_width},
          is_used_(header.names.size()) {}

    trace_columns choose() {
        choose_time();
        choose_length();
        columns_.inputs = choose_port(role::input, role::source, "input");
        columns_.outputs = choose_port(role::output, role::destination, "output");
        choose_priority();
        state_unused();
        if (header_.is_guessed && options_.columns.empty()) state_guess();
        return std::move(columns_);
    }

private:
    [[noreturn]] void refuse(const std::string& problem) const {
        throw std::invalid_argument(header_.say(problem));
    }

    [[nodiscard]] std::string quoted_name(std::size_t column) const {
        const std::string& name = header_.names[column];
        return name.empty() ? std::to_string(column + 1) : support::in_quotes(name);
    }

    // Two of one rank cannot be told apart.
    [[nodiscard]] std::vector<std::size_t> candidates(role wanted, std::string_view name) const {
        std::vector<std::size_t> found = header_.all(wanted);
        if (found.size() > 1 &&
            header_.headings[found[0]].rank == header_.headings[found[1]].rank) {
            refuse(fmt::format(
                "the columns {} and {} mean the same; choose one with `trace-columns`, as in {}={}",
                quoted_name(found[0]), quoted_name(found[1]), name, found[1] + 1));
        }
        return found;
    }

    std::size_t require(role wanted, std::string_view name) {
        const std::vector<std::size_t> found = candidates(wanted, name);
        if (found.empty()) {
            refuse(
                fmt::format("the header has no column named '{0}'; a trace has time and length, "
                            "and may have input and output. If it has another name, say so "
                            "with `trace-columns`, as in {0}=2",
                            name));
        }
        is_used_[found.front()] = true;
        return found.front();
    }

    [[nodiscard]] long double unit_of(std::size_t column, std::string_view choices) const {
        const column_heading& heading = header_.headings[column];
        if (heading.unit.empty()) return 1;
        if (const auto size = unit_size(heading.holds, heading.unit)) return *size;
        refuse(fmt::format("column {} has the unknown unit {}; use {}", column + 1,
                           support::in_quotes(heading.unit), choices));
    }

    [[nodiscard]] std::string unit_name(std::size_t column, const char* fallback) const {
        const std::string& unit = header_.headings[column].unit;
        return unit.empty() ? fallback : unit;
    }

    void choose_time() {
        columns_.holds_gaps = !header_.has(role::time) && header_.has(role::gap);
        columns_.time =
            columns_.holds_gaps ? require(role::gap, "gap") : require(role::time, "time");
        columns_.time_is_settled = columns_.holds_gaps || header_.time_is_given;
        columns_.seconds_per_unit = unit_of(columns_.time, "s, ms, us, ns or ps");
        columns_.statements.push_back(fmt::format(
            "{} is {}, in {}", columns_.title(columns_.time),
            columns_.holds_gaps ? "the gap since the packet before" : "the time",
            header_.headings[columns_.time].unit.empty() ? guess_time_unit()
                                                         : unit_name(columns_.time, "")));
    }

    // For a column that names none. Returns it, with the reason.
    std::string guess_time_unit() {
        const auto first = support::parse_number(first_packet_.field(columns_.time));
        std::string unit = header_.time_unit_in_title;
        const char* reason = ", as the title says";
        if (unit.empty() && first && !columns_.holds_gaps) {
            unit = unit_since_1970(first->value);
            reason = " since 1970, as its size shows";
            if (!unit.empty()) columns_.time_origin = first->value;
        }
        if (unit.empty()) return "seconds";
        columns_.seconds_per_unit = unit_size(role::time, unit).value_or(1);
        return unit + reason;
    }

    void choose_length() {
        columns_.length = require(role::length, "length");
        columns_.bytes_per_unit = unit_of(columns_.length, "bytes or bits");
        const std::string title = columns_.title(columns_.length);
        columns_.statements.push_back(
            fmt::format("{} is the length, in {}", title, unit_name(columns_.length, "bytes")));
        const std::string_view caveat = header_.headings[columns_.length].caveat;
        columns_.length_is_of_ip = caveat.find("IP") != std::string_view::npos;
        if (caveat.empty()) return;
        warn_(header_.say(
            fmt::format("{} is {}; export frame.len for the length on the wire", title, caveat)));
    }

    std::vector<std::size_t> choose_port(role port, role address, std::string_view side) {
        std::vector<std::size_t> found = candidates(header_.has(port) ? port : address, side);
        std::vector<std::string> titles;
        for (const std::size_t column : found) {
            is_used_[column] = true;
            titles.push_back(columns_.title(column));
        }
        if (!found.empty()) {
            columns_.statements.push_back(
                fmt::format("{} is the {}", fmt::join(titles, ", or else "), side));
        } else if (header_.names.size() > 2 && !options_.lengths_only) {
            warn_(header_.say(fmt::format(
                "no column is named '{0}', so {0}s are drawn at random; `trace-columns` can name "
                "one, as in {0}=2",
                side)));
        }
        return found;
    }

    void choose_priority() {
        struct meaning {
            role holds;
            class_source serves;
            const char* key;
            const char* rule;
        };
        static constexpr meaning meanings[] = {
            {role::traffic_class, class_source::column, "column", "the class, 0 the most urgent"},
            {role::vlan_priority, class_source::vlan, "vlan", "a VLAN priority p, of class 7 - p"},
            {role::dscp, class_source::dscp, "dscp", "a DSCP d, of class 7 - d / 8"},
            {role::tos, class_source::dscp, "dscp", "a TOS byte t, of class 7 - t / 32"}};
        for (const meaning& each : meanings) {
            if (!header_.has(each.holds) || columns_.priority || options_.lengths_only) continue;
            const std::string title = columns_.title(header_.all(each.holds).front());
            if (options_.class_from == each.serves) {
                columns_.priority = require(each.holds, "class");
                columns_.priority_role = each.holds;
                columns_.statements.push_back(fmt::format("{} is {}", title, each.rule));
            } else if (options_.class_from == class_source::none) {
                warn_(header_.say(fmt::format(
                    "{} is not used, so all packets are of one class; `class-from` = {} uses it",
                    title, each.key)));
            }
        }
        if (options_.class_from == class_source::none || columns_.priority) return;
        const char* const name = options_.class_from == class_source::column ? "class"
                                 : options_.class_from == class_source::vlan ? "pcp"
                                                                             : "dscp";
        refuse(
            fmt::format("`class-from` needs a column named '{0}', and there is none; "
                        "`trace-columns` can name one, as in {0}=5",
                        name));
    }

    void state_unused() {
        constexpr std::size_t most_named = 12;
        std::vector<std::string> unused;
        for (std::size_t column = 0; column < is_used_.size(); ++column) {
            if (is_used_[column]) continue;
            unused.push_back(quoted_name(column));
            if (!has_any_word(words_of_heading(header_.names[column]), {"packets", "pkts"}))
                continue;
            warn_(header_.say(
                fmt::format("{} suggests that a row is a flow, but each row is taken as one packet",
                            columns_.title(column))));
        }
        if (unused.empty()) return;
        if (unused.size() > most_named) {
            unused[most_named] = fmt::format("and {} more", unused.size() - most_named);
            unused.resize(most_named + 1);
        }
        columns_.statements.push_back(fmt::format("columns not used: {}", fmt::join(unused, ", ")));
    }

    void state_guess() {
        if (header_.names.front().empty()) {
            columns_.statements.insert(columns_.statements.begin(), "there is no header");
            return;
        }
        warn_(header_.say(fmt::format(
            "the column names are not known, so they are taken as time in seconds, {}length in "
            "bytes; `trace-columns` can say otherwise",
            columns_.inputs.empty() ? "and " : "input, output and ")));
    }

    const trace_header& header_;
    const support::table_reader& first_packet_;
    const trace_options& options_;
    const warning_sink& warn_;
    trace_columns columns_;
    std::vector<bool> is_used_;
};

}  // namespace

std::string trace_columns::title(std::size_t column) const {
    const std::string number = fmt::format("column {}", column + 1);
    return names[column].empty()
               ? number
               : fmt::format("{} ({})", number, support::in_quotes(names[column]));
}

std::optional<trace_columns> find_trace_columns(support::table_reader& table,
                                                const trace_options& options,
                                                const warning_sink& warn) {
    const std::optional<trace_header> header = read_trace_header(table, options.columns);
    if (!header) return std::nullopt;
    return column_chooser(*header, table, options, warn).choose();
}

}  // namespace crosspoint::traffic
