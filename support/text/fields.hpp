#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

/// How one row of a table divides into fields. The separator ' ' stands for any run of blanks.
namespace crosspoint::support {

/// Unquotes `row` in place and points `fields` into it, trimmed, without the empty ones at the end.
/// Returns the number of fields with those.
std::size_t split_fields(std::string& row, char separator, std::vector<std::string_view>& fields);

/// The same, but quicker, for a row that needs no unquoting or trimming, has no '#', and ends in a
/// value. False for any other.
bool split_plain_row(std::string_view row, char separator, std::vector<std::string_view>& fields);

/// Such as |---|---:|, which stands below the header of a table in Markdown.
[[nodiscard]] bool is_markdown_rule(std::string_view row);

/// The items of a plain list, such as a flag's value: trimmed, with no quoting, empty ones kept.
[[nodiscard]] std::vector<std::string> split_list(std::string_view text, char separator = ',');

/// Whether a quoted field is still open at the end of `row`, so that it goes on in the next line.
[[nodiscard]] bool ends_inside_quotes(std::string_view row);

/// The separator under which most of `rows` read as rows of numbers.
[[nodiscard]] char find_separator(std::span<const std::string> rows);

}  // namespace crosspoint::support
