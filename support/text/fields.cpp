#include "support/text/fields.hpp"

#include <algorithm>

#include "support/text/number.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::support {
namespace {

constexpr auto npos = std::string_view::npos;

bool separates(char letter, char separator) {
    return letter == separator || (separator == ' ' && letter == '\t');
}

// The quote that closes the one at `open`, past any doubled ones.
std::size_t closing_quote(std::string_view row, std::size_t open) {
    std::size_t at = row.find('"', open + 1);
    while (at != npos && row.substr(at).starts_with("\"\"")) at = row.find('"', at + 2);
    return at;
}

// Moves the field at `at` over its own quotes, and leaves `at` on the separator after it.
std::string_view take_field(std::string& row, std::size_t& at, char separator) {
    const std::size_t start = at;
    std::size_t end = at;
    if (const std::size_t close = row[at] == '"' ? closing_quote(row, at) : npos; close != npos) {
        for (++at; at < close; at += row[at] == '"' ? 2 : 1) row[end++] = row[at];
        ++at;
    }
    while (at < row.size() && !separates(row[at], separator)) row[end++] = row[at++];
    return trimmed(std::string_view(row).substr(start, end - start));
}

bool reads_as_numbers(std::string row, char separator) {
    std::vector<std::string_view> fields;
    split_fields(row, separator, fields);
    if (fields.size() < 2) return false;
    if (separator == ' ') return std::all_of(fields.begin(), fields.end(), is_number);
    // "1,<tab>2" is separated by its comma.
    const auto is_cut = [](std::string_view field) {
        return field.ends_with(',') || field.ends_with(';');
    };
    return std::any_of(fields.begin(), fields.end(), is_number) && !is_cut(fields.front());
}

}  // namespace

std::size_t split_fields(std::string& row, char separator, std::vector<std::string_view>& fields) {
    fields.clear();
    std::size_t at = 0;
    for (; at < row.size(); ++at) {
        while (row[at] == ' ' || (row[at] == '\t' && separator != '\t')) ++at;
        fields.push_back(take_field(row, at, separator));
    }
    const std::size_t width = fields.size() + (at == row.size() ? 1 : 0);
    while (!fields.empty() && fields.back().empty()) fields.pop_back();
    return separator == ' ' ? fields.size() : width;
}

bool split_plain_row(std::string_view row, char separator, std::vector<std::string_view>& fields) {
    fields.clear();
    const char* start = row.data();
    const char* const end = start + row.size();
    for (const char* at = start; at != end; ++at) {
        if (*at == separator) {
            if (at != start || separator != ' ') fields.emplace_back(start, at - start);
            start = at + 1;
        } else if (static_cast<signed char>(*at) <= '#') {  // Blanks, quotes, and all but ASCII.
            return false;
        }
    }
    fields.emplace_back(start, end - start);
    return start != end;
}

bool is_markdown_rule(std::string_view row) {
    return row.starts_with('|') && row.find("---") != npos && row.find_first_not_of("|-: ") == npos;
}

std::vector<std::string> split_list(std::string_view text, char separator) {
    std::vector<std::string> items;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find(separator, start), text.size());
        items.emplace_back(trimmed(text.substr(start, end - start)));
        start = end + 1;
    }
    return items;
}

bool ends_inside_quotes(std::string_view row) {
    for (std::size_t at = row.find('"'); at != npos; at = row.find('"', at + 1)) {
        // A quote in the middle of a field, as in 19" rack, is just a character.
        const std::size_t before = row.substr(0, at).find_last_not_of(' ');
        if (before != npos && std::string_view(",;\t").find(row[before]) == npos) continue;
        at = closing_quote(row, at);
        if (at == npos) return true;
    }
    return false;
}

char find_separator(std::span<const std::string> rows) {
    // The comma comes late, so that it is a decimal mark wherever another separator will do.
    char best = 0;
    std::ptrdiff_t most = 0;
    for (const char separator : {'\t', ';', ' ', ',', '|'}) {
        const auto count = std::count_if(rows.begin(), rows.end(), [&](const std::string& row) {
            return reads_as_numbers(row, separator);
        });
        if (count > most) {
            best = separator;
            most = count;
        }
    }
    if (best != 0) return best;
    if (rows.empty()) return ' ';
    // Spaces also separate numbers from names, which may have commas of their own.
    std::string last = rows.back();
    std::vector<std::string_view> fields;
    split_fields(last, ' ', fields);
    if (std::count_if(fields.begin(), fields.end(), is_number) >= 2) return ' ';
    for (const char separator : {'\t', ';', ','})
        if (rows.back().find(separator) != npos) return separator;
    return ' ';
}

}  // namespace crosspoint::support
