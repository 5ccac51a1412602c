#include "designs/init/draft_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "support/text/unicode.hpp"

namespace crosspoint::designs {

std::string toml_string(const std::string& text) {
    std::string quoted = "\"";
    for (const char c : text) {
        if (c == '"' || c == '\\') quoted += '\\';
        const auto code = static_cast<unsigned char>(c);
        quoted += code < ' ' || code == 0x7f ? fmt::format("\\u{:04x}", code) : std::string(1, c);
    }
    return quoted + '"';
}

std::string toml_strings(const std::vector<std::string>& texts, bool always_a_list) {
    if (texts.size() == 1 && !always_a_list) return toml_string(texts.front());
    std::vector<std::string> quoted(texts.size());
    std::transform(texts.begin(), texts.end(), quoted.begin(), toml_string);
    const std::string line = fmt::format("[{}]", fmt::join(quoted, ", "));
    return line.size() <= 80 ? line : fmt::format("[\n  {},\n]", fmt::join(quoted, ",\n  "));
}

std::string toml_section(const std::string& heading, const std::vector<draft_line>& lines) {
    if (lines.empty()) return "";
    std::string text = heading.empty() ? "" : fmt::format("\n[{}]\n", heading);
    std::string bare_characters = "abcdefghijklmnopqrstuvwxyz0123456789_-";
    // An interface's parameter is a dotted key, whereas a tie's dot is part of the port's name.
    if (heading == "parameters") bare_characters += '.';
    for (const draft_line& line : lines) {
        const bool is_bare =
            support::lower_case(line.key).find_first_not_of(bare_characters) == std::string::npos;
        text += fmt::format("{}{} = {}", line.is_offer ? "# " : "",
                            is_bare ? line.key : toml_string(line.key), line.value);
        if (line.is_guess) text += fmt::format("  # Guessed: {}.", line.remark);
        if (!line.is_guess && !line.remark.empty()) text += "  # " + line.remark;
        text += '\n';
    }
    return text;
}

}  // namespace crosspoint::designs
