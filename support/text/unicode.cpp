#include "support/text/unicode.hpp"

#include <fmt/core.h>
#include <utf8.h>

#include <cstdint>
#include <iterator>

namespace crosspoint::support {
namespace {

// The bytes in the first character of `text`, or 0 if it is not well formed.
std::size_t character_size(std::string_view text) {
    for (std::size_t size = 1; size <= 4; ++size) {
        if (is_utf8(text.substr(0, size))) return size;
    }
    return 0;
}

}  // namespace

// utfcpp's own conversion throws at a lone surrogate, and cannot stop inside a pair.
std::size_t append_utf16(std::string_view bytes, bool big_endian, std::string& text) {
    const auto unit = [&](std::size_t at) -> std::uint32_t {
        const auto first = static_cast<unsigned char>(bytes[at]);
        const auto second = static_cast<unsigned char>(bytes[at + 1]);
        return big_endian ? first << 8 | second : second << 8 | first;
    };
    std::size_t used = 0;
    for (; used + 2 <= bytes.size(); used += 2) {
        std::uint32_t code = unit(used);
        if ((code & 0xfc00) == 0xd800) {
            if (used + 4 > bytes.size()) break;
            if ((unit(used + 2) & 0xfc00) == 0xdc00) {
                used += 2;
                code = 0x10000 + ((code & 0x3ff) << 10 | (unit(used) & 0x3ff));
            }
        }
        utf8::append(code >= 0xd800 && code < 0xe000 ? 0xfffd : code, std::back_inserter(text));
    }
    return used;
}

bool is_utf8(std::string_view text) {
    return utf8::is_valid(text.begin(), text.end());
}

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view no_break_space = "\xc2\xa0";
    while (true) {
        if (text.starts_with(' ') || text.starts_with('\t')) {
            text.remove_prefix(1);
        } else if (text.ends_with(' ') || text.ends_with('\t')) {
            text.remove_suffix(1);
        } else if (text.starts_with(no_break_space)) {
            text.remove_prefix(no_break_space.size());
        } else if (text.ends_with(no_break_space)) {
            text.remove_suffix(no_break_space.size());
        } else {
            return text;
        }
    }
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower)
        if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
    return lower;
}

std::string in_quotes(std::string_view text) {
    constexpr std::size_t longest = 60;
    std::string shown = "'";
    while (!text.empty() && shown.size() < longest) {
        const auto lead = static_cast<unsigned char>(text.front());
        const std::size_t size = lead < ' ' || lead == 0x7f ? 0 : character_size(text);
        shown += size > 0 ? std::string(text.substr(0, size)) : fmt::format("\\x{:02x}", lead);
        text.remove_prefix(size > 0 ? size : 1);
    }
    return shown + (text.empty() ? "'" : "...'");
}

}  // namespace crosspoint::support
