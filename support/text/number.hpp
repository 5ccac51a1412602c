#pragma once

#include <optional>
#include <string_view>

namespace crosspoint::support {

/// A number as a person or a spreadsheet writes it: 0.25, 0,25, 2.5E-1, 25%, +3, 1,234.5, 1.234,5,
/// or with no-break spaces or apostrophes between the thousands.
struct written_number {
    /// Wide enough for nanoseconds since 1970. A lone point or comma counts as the decimal mark.
    long double value = 0;
    /// '.' or ',', or 0 if it has none.
    char decimal_mark = 0;
    /// Like 1,500 or 1.500, whose mark may as well separate thousands.
    bool ambiguous = false;
};

/// Nothing unless all of `text` is one finite number. An IPv4 address is none.
[[nodiscard]] std::optional<written_number> parse_number(std::string_view text);

[[nodiscard]] inline bool is_number(std::string_view text) {
    return parse_number(text).has_value();
}

}  // namespace crosspoint::support
