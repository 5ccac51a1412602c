#include "traffic/trace/heading_words.hpp"

#include <algorithm>
#include <cctype>

#include "support/text/unicode.hpp"

namespace crosspoint::traffic {

std::vector<std::string> words_of_heading(std::string_view text) {
    std::vector<std::string> words(1);
    for (const unsigned char letter : text) {
        const std::string& word = words.back();
        const bool is_part = std::isalnum(letter) != 0 || letter >= 0x80;
        const bool starts_anew = std::isupper(letter) != 0 && !word.empty() &&
                                 std::islower(static_cast<unsigned char>(word.back())) != 0 &&
                                 !is_any_word(word, {"k", "ki", "mi", "gi"});
        if ((!is_part || starts_anew) && !word.empty()) words.emplace_back();
        if (is_part) words.back() += static_cast<char>(letter);
        if (letter == '(' || letter == '[') words.insert(words.end() - 1, "in");
    }
    if (words.back().empty()) words.pop_back();
    return words;
}

bool is_any_word(std::string_view word, std::initializer_list<std::string_view> known) {
    return std::find(known.begin(), known.end(), support::lower_case(word)) != known.end();
}

bool has_any_word(std::span<const std::string> words,
                  std::initializer_list<std::string_view> known) {
    return std::any_of(words.begin(), words.end(),
                       [&](const std::string& word) { return is_any_word(word, known); });
}

std::string unit_in_title(std::span<const std::string_view> fields,
                          std::initializer_list<std::string_view> subjects) {
    constexpr std::size_t most_words_between = 3;  // As in "times are given in us".
    std::string title;
    for (const std::string_view field : fields) title.append(field).push_back(' ');
    const std::vector<std::string> words = words_of_heading(title);
    std::size_t reach = 0;
    for (std::size_t at = 0; at + 1 < words.size(); ++at) {
        if (at < reach && is_any_word(words[at], {"in"}) && !is_any_word(words[at + 1], {"in"})) {
            return words[at + 1];
        }
        if (is_any_word(words[at], subjects)) reach = at + 1 + most_words_between;
    }
    return {};
}

}  // namespace crosspoint::traffic
