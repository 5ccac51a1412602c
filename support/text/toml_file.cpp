#include "support/text/toml_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <string>
#include <string_view>

#include "support/text/line_reader.hpp"

namespace crosspoint::support {
namespace {

constexpr unsigned most_key_parts = 16;
constexpr unsigned most_values = 1U << 21;

// The last character of the string that opens at `at`.
std::size_t end_of_string(std::string_view text, std::size_t at) {
    const std::string triple(3, text[at]);
    const std::string quotes = text.substr(at).starts_with(triple) ? triple : triple.substr(2);
    for (at += quotes.size(); at < text.size() && !text.substr(at).starts_with(quotes); ++at) {
        if (text[at] == '\\' && quotes[0] == '"') ++at;
    }
    // A string in triple quotes may end in quotes of its own.
    return quotes == triple ? std::min(text.find_first_not_of(quotes, at), text.size()) - 1 : at;
}

// toml++ limits the depth of lists and inline tables, but follows a key such as a.b.c by recursion
// until the stack overflows, and takes a hundred bytes for each value.
void refuse_excess(std::string_view text, const std::filesystem::path& file) {
    unsigned parts = 1;
    unsigned values = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const auto refuse = [&](const std::string& problem) {
            throw std::invalid_argument(
                fmt::format("{}:{}: {}", file.string(),
                            1 + std::count(text.data(), text.data() + at, '\n'), problem));
        };
        const char letter = text[at];
        if (letter == '"' || letter == '\'') at = end_of_string(text, at);
        if (letter == '#') at = std::min(text.find('\n', at), text.size()) - 1;
        if (letter == '\n' || letter == ',' || letter == '=') parts = 1;
        if (letter == '.' && ++parts > most_key_parts) {
            refuse(fmt::format("a key has at most {} dotted parts, and other text needs quotes",
                               most_key_parts));
        }
        if (std::string_view(",=[.").find(letter) != std::string_view::npos &&
            ++values > most_values) {
            refuse(fmt::format("a file has at most {} of the signs , = [ and .", most_values));
        }
    }
}

}  // namespace

toml::table read_toml_file(const std::filesystem::path& file) {
    const std::string text = read_text_file(file);
    refuse_excess(text, file);
    try {
        return toml::parse(text);
    } catch (const toml::parse_error& problem) {
        throw std::invalid_argument(fmt::format("{}:{}: this is not valid TOML: {}", file.string(),
                                                problem.source().begin.line,
                                                problem.description()));
    }
}

}  // namespace crosspoint::support
