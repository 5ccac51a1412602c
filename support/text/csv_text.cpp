#include "support/text/csv_text.hpp"

namespace crosspoint::support {

std::string csv_text(std::string_view text) {
    const std::size_t start = text.find_first_not_of(" \t\r\n");
    const bool formula = start != std::string_view::npos &&
                         std::string_view("=+-@").find(text[start]) != std::string_view::npos;
    std::string field = formula ? "'" : "";
    if (text.find_first_of(",;\t\"\r\n") == std::string_view::npos) return field.append(text);
    for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
    return '"' + field + '"';
}

}  // namespace crosspoint::support
