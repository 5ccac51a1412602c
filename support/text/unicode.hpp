#pragma once

#include <cstddef>
#include <string>
#include <string_view>

/// Small tools for UTF-8 text that a user wrote.
namespace crosspoint::support {

/// Appends the UTF-16 in `bytes` to `text`, and returns how many bytes that used: an unfinished
/// character at the end is left over. A lone surrogate becomes U+FFFD.
std::size_t append_utf16(std::string_view bytes, bool big_endian, std::string& text);

[[nodiscard]] bool is_utf8(std::string_view text);

/// Without spaces, tabs and no-break spaces at either end.
[[nodiscard]] std::string_view trimmed(std::string_view text);

/// With A to Z in lower case.
[[nodiscard]] std::string lower_case(std::string_view text);

/// For a message: in quotes, shortened, with control characters and stray bytes escaped.
[[nodiscard]] std::string in_quotes(std::string_view text);

}  // namespace crosspoint::support
