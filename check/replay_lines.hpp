#pragma once

#include <optional>
#include <string_view>

#include "support/text/line_reader.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::check {

/// The next line of a replay file that holds more than a comment, without that comment.
inline std::optional<std::string_view> next_replay_line(support::line_reader& lines) {
    while (const auto whole = lines.next()) {
        const std::string_view line = support::trimmed(whole->substr(0, whole->find('#')));
        if (!line.empty()) return line;
    }
    return std::nullopt;
}

}  // namespace crosspoint::check
