#include "traffic/sizes/size_header.hpp"

#include <algorithm>
#include <span>

#include "support/text/quantity.hpp"
#include "support/text/unicode.hpp"
#include "traffic/trace/column_heading.hpp"
#include "traffic/trace/heading_words.hpp"

namespace crosspoint::traffic {
namespace {

using heading_words = std::vector<std::string>;

bool mentions(std::string_view name, std::initializer_list<std::string_view> parts) {
    const std::string text = support::lower_case(name);
    return std::any_of(parts.begin(), parts.end(),
                       [&](std::string_view part) { return text.find(part) != std::string::npos; });
}

bool names_a_time(const std::string& name) {
    const column_heading::role holds = read_heading(name).holds;
    return holds == column_heading::time || holds == column_heading::gap;
}

bool names_a_length(const std::string& name) {
    return read_heading(name).holds == column_heading::length;
}

bool mentions_size(std::string_view name) {
    return mentions(name, {"size", "len"});
}

bool numbers_the_rows(const std::string& name) {
    return is_any_word(name, {"", "id", "index", "idx", "row", "frame.number", "unnamed: 0"});
}

// A unit of size, but of no certain number of bytes.
bool is_open_unit(std::string_view word) {
    return is_any_word(
        word, {"kb", "mb", "gb", "packets", "pkts", "cells", "flits", "words", "beats", "frames",
               "segments", "mss", "mtu", "mtus", "blocks", "lines"});
}

// "packets" is the unit in "size_packets", but not in "size of packets" or "packets size".
std::string unit_of_sizes(const std::string& name) {
    const heading_words words = words_of_heading(name);
    const auto certain = std::find_if(words.rbegin(), words.rend(),
                                      [](const std::string& word) { return bytes_in_unit(word); });
    if (certain != words.rend()) return *certain;
    if (is_any_word(name, {"mtu", "mss"})) return {};  // Alone, these name a size.
    const auto size = std::find_if(words.begin(), words.end(), mentions_size);
    for (auto word = size == words.end() ? words.begin() : size + 1; word != words.end(); ++word) {
        if (is_open_unit(*word) && (size == words.end() || !is_any_word(word[-1], {"of"})))
            return *word;
    }
    const std::size_t bracket = name.find_first_of("([");
    if (bracket == std::string::npos) return {};
    return name.substr(bracket + 1, name.find_first_of(")]", bracket) - bracket - 1);
}

bool is_a_row_of_units(std::span<const std::string_view> row) {
    return std::all_of(row.begin(), row.end(), [](std::string_view field) {
        const heading_words words = words_of_heading(field);
        return words.empty() ||
               (words.size() <= 2 && words.front() == (words.size() == 2 ? "in" : words.back()) &&
                (bytes_in_unit(words.back()) || is_open_unit(words.back())));
    });
}

void take_heading(const support::table_reader& table, size_headings& found) {
    const auto fields = table.fields();
    std::vector<std::string>& names = found.names;
    if (found.is_a_header && !table.is_comment() && fields.size() <= names.size() &&
        is_a_row_of_units(fields)) {
        for (std::size_t column = 0; column < fields.size(); ++column) {
            names[column].append(" ").append(fields[column]);
        }
        return;
    }
    const std::string unit = unit_in_title(fields, {"size", "sizes", "length", "lengths"});
    if (bytes_in_unit(unit) || is_open_unit(unit)) found.unit_in_title = unit;
    const bool is_a_remark =
        table.is_comment() && std::none_of(fields.begin(), fields.end(), mentions_size);
    if (found.is_a_header && is_a_remark) return;
    names.clear();
    for (const std::string_view field : fields) {
        // Where spaces separate the columns, "size (KB)" comes as two fields.
        if (names.empty() || field.find_first_of("([") != 0) names.emplace_back();
        names.back() += field;
    }
    found.is_a_header = !table.is_comment() && names.size() > 1;
    found.is_a_trace = found.is_a_header && std::any_of(names.begin(), names.end(), names_a_time) &&
                       std::any_of(names.begin(), names.end(), names_a_length);
}

// pandas leaves its index without a name. That numbers the rows of a list, but holds the sizes of
// a histogram, whose counts may then be headed with the name of the sizes.
void name_the_index(std::string_view first_index, std::vector<std::string>& names) {
    if (names.size() != 2 || !names.front().empty()) return;
    if (!mentions_size(names.back()) && !bytes_in_unit(unit_of_sizes(names.back()))) {
        names.front() = "size";
    } else if (first_index != "0" && first_index != "1") {
        names.clear();
    }
}

// As "min" and "max_size" do, but not "max_delay".
bool names_a_bin_end(const heading_words& words, std::initializer_list<std::string_view> ends) {
    return has_any_word(words, ends) &&
           std::all_of(words.begin(), words.end(), [&](const std::string& word) {
               return is_any_word(word, ends) || mentions_size(word) || bytes_in_unit(word) ||
                      is_open_unit(word) ||
                      is_any_word(word, {"bin", "bucket", "range", "edge", "bound", "up", "in",
                                         "packet", "flow"});
           });
}

// IP's name for the size of one packet. Other totals are sums.
bool names_ips_length(const heading_words& words) {
    return has_any_word(words, {"total"}) && has_any_word(words, {"length", "len"});
}

// The columns whose names say one thing, in the order of the file.
struct named_columns {
    std::vector<std::size_t> cumulative, sizes, units, counts, starts, ends, row_numbers;

    void add(std::size_t column, const std::string& name) {
        const heading_words words = words_of_heading(name);
        const bool is_share =
            has_any_word(words, {"share", "fraction", "percent", "total"}) ||
            mentions(name, {"%", "prob", "count", "freq", "weight", "pdf", "pmf"});
        if (mentions(name,
                     {"cdf", "cumul", "cumsum", "cumfreq", "cumprob", "percentile", "quantile"}) ||
            has_any_word(words, {"cum"})) {
            cumulative.push_back(column);
        } else if (numbers_the_rows(name)) {
            row_numbers.push_back(column);
        } else if (names_a_bin_end(words, {"min", "lo", "low", "lower", "from", "start", "left"})) {
            starts.push_back(column);
        } else if (names_a_bin_end(words, {"max", "hi", "high", "upper", "to", "end", "right"})) {
            ends.push_back(column);
        } else if (mentions_size(name) && !is_share) {
            sizes.push_back(column);
        } else if (names_ips_length(words) || (!is_share && (mentions(name, {"byte"}) ||
                                                             bytes_in_unit(unit_of_sizes(name))))) {
            units.push_back(column);
        } else if (mentions(name, {"count", "freq", "weight", "packets", "pkts", "flows", "pdf",
                                   "pmf", "number"})) {
            counts.push_back(column);
        }
    }
};

void refuse_complement(const std::string& name, const support::input_file& file) {
    if (mentions(name, {"ccdf", "1-cdf", "1 - cdf", "survival", "x>", "x >"})) {
        throw file.error("holds a complementary CDF; give one minus each of its shares");
    }
}

void choose_sizes(const named_columns& named, size_columns& found) {
    found.names_its_sizes = true;
    if (!named.starts.empty() && !named.ends.empty()) {
        found.bin_start = named.starts.front();
        found.size = named.ends.front();
        return;
    }
    for (const auto* columns : {&named.sizes, &named.ends, &named.starts, &named.units}) {
        if (columns->empty()) continue;
        found.size = columns->front();
        return;
    }
    found.names_its_sizes = false;
}

void choose_values(const std::vector<std::string>& names, const named_columns& named,
                   size_columns& found) {
    const bool is_cumulative = !named.cumulative.empty();
    std::vector<std::size_t> columns = is_cumulative ? named.cumulative : named.counts;
    if (!columns.empty()) found.format = is_cumulative ? size_format::cdf : size_format::histogram;
    for (std::size_t column = names.size();
         found.format == size_format::automatic && column-- > 0;) {
        if (column != found.size && column != found.bin_start && !numbers_the_rows(names[column])) {
            columns.push_back(column);
        }
    }
    if (columns.empty()) {
        found.format = size_format::list;
        return;
    }
    // Papers also give the share of all bytes, which is not how often a size occurs.
    const auto of_packets = std::find_if(columns.begin(), columns.end(), [&](std::size_t column) {
        return !mentions(names[column], {"byte"});
    });
    found.may_weigh_bytes = of_packets == columns.end();
    found.value = found.may_weigh_bytes ? columns.front() : *of_packets;
    found.names_a_count =
        found.format == size_format::histogram && !mentions(names[found.value], {"number"});
    found.value_name = names[found.value];
    if (found.value == found.size) found.size = 1;
}

}  // namespace

size_headings skip_size_headings(support::table_reader& table) {
    size_headings found;
    while (!found.is_a_trace) {
        found.is_at_end = !table.next();
        if (found.is_at_end) break;
        // pandas heads a column that has no name with 0.
        const bool is_unnamed =
            table.fields().size() == 2 && table.field(0).empty() && table.field(1) == "0";
        if (!table.is_comment() && !is_unnamed &&
            (!table.is_mostly_text() || bytes_in_field(table.field(0))))
            break;
        table.allow_heading();
        take_heading(table, found);
        if (is_unnamed) found.names.back() = "size";
    }
    if (!found.is_at_end) name_the_index(table.field(0), found.names);
    return found;
}

size_columns find_size_columns(const size_headings& headings, std::size_t width,
                               const support::input_file& file) {
    size_columns found{.value = width - 1, .unit = headings.unit_in_title};
    const std::vector<std::string>& names = headings.names;
    if (names.size() != width) return found;
    if (std::any_of(names.begin(), names.end(), names_a_time))
        return {.format = size_format::trace};
    named_columns named;
    for (std::size_t column = 0; column < width; ++column) {
        refuse_complement(names[column], file);
        named.add(column, names[column]);
    }
    choose_sizes(named, found);
    if (!found.names_its_sizes && width > 2 && numbers_the_rows(names.front())) found.size = 1;
    if (width > 1) choose_values(names, named, found);
    const std::string& name = names[found.size];
    if (has_any_word(words_of_heading(name), {"log", "log2", "log10", "ln"})) {
        throw file.error(support::in_quotes(name) + " holds logarithms; give the sizes themselves");
    }
    if (std::string unit = unit_of_sizes(name); !unit.empty()) found.unit = std::move(unit);
    return found;
}

std::optional<double> bytes_in_unit(std::string_view unit) {
    if (is_any_word(unit, {"octet", "octets"})) return 1;
    if (is_any_word(unit, {"kilobyte", "kilobytes"})) return 1e3;
    if (is_any_word(unit, {"megabyte", "megabytes"})) return 1e6;
    const std::optional<support::unit_of_measure> known = support::parse_unit(unit);
    if (!known || known->measures != support::dimension::bytes) return std::nullopt;
    return known->scale;
}

std::optional<double> bytes_in_field(std::string_view field) {
    const std::optional<support::quantity> size = support::parse_quantity(field);
    if (!size || (size->unit.measures != support::dimension::bytes &&
                  !is_any_word(size->unit_text, {"k", "m", "g"}))) {
        return std::nullopt;
    }
    return size->value;
}

}  // namespace crosspoint::traffic
