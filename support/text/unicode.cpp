#include "support/text/unicode.hpp"

#include <fmt/core.h>

#include <cstdint>

namespace crosspoint::support {
namespace {

void append_character(std::uint32_t code, std::string& utf8) {
    if (code < 0x80) {
        utf8 += static_cast<char>(code);
        return;
    }
    const int trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    utf8 += static_cast<char>((0xff80U >> trailing) | (code >> (6 * trailing)));
    for (int shift = 6 * (trailing - 1); shift >= 0; shift -= 6)
        utf8 += static_cast<char>(0x80 | ((code >> shift) & 0x3f));
}

// The bytes in the first character of `text`, or 0 if it is not well formed (RFC 3629).
std::size_t character_size(std::string_view text) {
    const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(text[at]); };
    const unsigned lead = byte(0);
    if (lead < 0x80) return 1;
    const std::size_t size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead < 0xc2 || lead > 0xf4 || text.size() < size) return 0;
    const unsigned lowest = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    const unsigned highest = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    if (byte(1) < lowest || byte(1) > highest) return 0;
    for (std::size_t at = 2; at < size; ++at)
        if ((byte(at) & 0xc0) != 0x80) return 0;
    return size;
}

}  // namespace

std::size_t append_utf16(std::string_view bytes, bool big_endian, std::string& utf8) {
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
        append_character(code >= 0xd800 && code < 0xe000 ? 0xfffd : code, utf8);
    }
    return used;
}

bool is_utf8(std::string_view text) {
    while (!text.empty()) {
        const std::size_t size = character_size(text);
        if (size == 0) return false;
        text.remove_prefix(size);
    }
    return true;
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
