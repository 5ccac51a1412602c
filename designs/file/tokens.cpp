#include "designs/file/tokens.hpp"

#include <algorithm>
#include <cctype>

namespace crosspoint::designs {
namespace {

constexpr std::string_view white_space = " \t\r\n\f\v";

bool is_name_character(char each) {
    return std::isalnum(static_cast<unsigned char>(each)) != 0 || each == '_' || each == '$';
}

/// The length of the white space, comment or attribute that `text` starts with; 0 if there is none.
std::size_t length_of_filler(std::string_view text, language written_in) {
    const auto through = [&](std::string_view end, std::size_t from) {
        const std::size_t at = text.find(end, from);
        return at == std::string_view::npos ? text.size() : at + end.size();
    };
    if (text.starts_with("/*")) return through("*/", 2);
    if (text.starts_with(written_in == language::vhdl ? "--" : "//") ||
        (written_in == language::preprocessed_verilog && text.starts_with('`'))) {
        return through("\n", 1);
    }
    // `@(*)` is no attribute, with or without a space in it.
    if (written_in != language::vhdl && text.starts_with("(*") &&
        text.find_first_not_of(white_space, 2) != text.find(')')) {
        return through("*)", 2);
    }
    return std::min(text.find_first_not_of(white_space), text.size());
}

std::size_t length_of_token(std::string_view text, language written_in) {
    const bool has_escapes = written_in != language::vhdl;
    std::size_t end = 1;
    if (text[0] == '"') {
        // A quote that is not closed, as in VHDL's '"', takes no more than its line.
        while (end < text.size() && text[end] != '"' && text[end] != '\n') {
            end += has_escapes && text[end] == '\\' ? 2 : 1;
        }
        ++end;
    } else if (text[0] == '\\' && has_escapes) {
        end = text.find_first_of(white_space);
    } else if (is_name_character(text[0]) || text[0] == '`') {
        while (end < text.size() && is_name_character(text[end])) ++end;
    }
    return std::min(end, text.size());
}

}  // namespace

std::vector<std::string_view> tokens_of(std::string_view text, language written_in) {
    std::vector<std::string_view> tokens;
    while (!text.empty()) {
        std::size_t length = length_of_filler(text, written_in);
        if (length == 0) {
            length = length_of_token(text, written_in);
            tokens.push_back(text.substr(0, length));
        }
        text.remove_prefix(length);
    }
    return tokens;
}

bool is_verilog_name(std::string_view word) {
    return !word.empty() && std::isdigit(static_cast<unsigned char>(word[0])) == 0 &&
           word[0] != '$' && std::all_of(word.begin(), word.end(), is_name_character);
}

}  // namespace crosspoint::designs
