#include "check/sequence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "check/replay_lines.hpp"
#include "support/text/line_reader.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::check {
namespace {

constexpr std::uint64_t most_steps = 1'000'000'000;

std::optional<std::uint64_t> number_below(std::string_view text,
                                          std::optional<std::uint64_t> bound) {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error != std::errc{} || end != text.end() || (bound && value >= *bound))
        return std::nullopt;
    return value;
}

std::optional<std::size_t> requester_named(std::string_view word, const contract& terms) {
    if (!terms.is_scheduler) return number_below(word, terms.inputs);
    const std::size_t arrow = word.find('>');
    if (arrow == std::string_view::npos) return std::nullopt;
    const auto input = number_below(word.substr(0, arrow), terms.inputs);
    const auto output = number_below(word.substr(arrow + 1), terms.outputs);
    if (!input || !output) return std::nullopt;
    return *input * terms.outputs + *output;
}

/// "0,2" after "more=".
bool add_more(std::string_view list, const contract& terms, step& to) {
    to.more.resize(terms.requesters());
    for (std::size_t at = 0, end = 0; at <= list.size(); at = end + 1) {
        end = std::min(list.find(',', at), list.size());
        const auto port = number_below(list.substr(at, end - at), terms.inputs);
        if (!port) return false;
        to.more.set(*port);
    }
    return true;
}

/// "0x1f,0x20" after "data=".
bool add_data(std::string_view list, const contract& terms, step& to) {
    to.data.clear();
    for (std::size_t at = 0, end = 0; at <= list.size(); at = end + 1) {
        end = std::min(list.find(',', at), list.size());
        std::string_view digits = list.substr(at, end - at);
        if (!digits.starts_with("0x") || digits.size() == 2) return false;
        digits.remove_prefix(2);
        for (std::size_t piece = 0; piece < terms.data_pieces(); ++piece) {
            const std::size_t count = std::min<std::size_t>(16, digits.size());
            std::uint64_t& value = to.data.emplace_back();
            if (count == 0) continue;
            if (std::from_chars(digits.end() - count, digits.end(), value, 16).ptr !=
                digits.end()) {
                return false;
            }
            digits.remove_suffix(count);
        }
        const unsigned top_bits = terms.data_bits % 64;
        if (!digits.empty() || (top_bits != 0 && to.data.back() >> top_bits != 0)) return false;
    }
    return to.data.size() == terms.inputs * terms.data_pieces();
}

bool add_setting(std::string_view name, std::string_view value, const contract& terms, step& to) {
    const auto number = number_below(value, std::nullopt);
    for (std::size_t i = 0; i < terms.varied.size() && number; ++i) {
        if (terms.varied[i].name != name) continue;
        for (std::size_t other = to.varied.size(); other < terms.varied.size(); ++other) {
            to.varied.push_back(terms.varied[other].rest);
        }
        to.varied[i] = *number;
        return *number >= terms.varied[i].least && *number <= terms.varied[i].most;
    }
    if (name == "beats" && number && *number >= 1 && *number < most_steps) {
        to.beats = static_cast<unsigned>(*number);
        return terms.has_last;
    }
    if (name == "more") return terms.has_last && add_more(value, terms, to);
    return name == "data" && terms.data_bits > 0 && add_data(value, terms, to);
}

std::string settings_of(const step& what, const contract& terms) {
    std::string text = what.gap ? " gap" : "";
    if (what.beats > 1) text += fmt::format(" beats={}", what.beats);
    if (what.more.any()) text += fmt::format(" more={}", fmt::join(members_of(what.more), ","));
    for (std::size_t i = 0; i < what.varied.size(); ++i) {
        if (what.varied[i] == terms.varied[i].rest) continue;
        text += fmt::format(" {}={}", terms.varied[i].name, what.varied[i]);
    }
    for (std::size_t i = 0; i < what.data.size(); i += terms.data_pieces()) {
        text += (i == 0 ? " data=" : ",") + hex_of(&what.data[i], terms);
    }
    return text;
}

bool add_word(std::string_view word, const contract& terms, step& to) {
    if (word == "stall") return to.stall = terms.can_stall;
    if (word == "pause") return to.pause = terms.can_pause;
    if (word == "reset") return to.reset = terms.can_reset;
    if (word == "gap") return to.gap = terms.has_last;
    if (const std::size_t sign = word.find('='); sign != std::string_view::npos) {
        return add_setting(word.substr(0, sign), word.substr(sign + 1), terms, to);
    }
    const auto requester = requester_named(word, terms);
    if (requester) to.wanted.set(*requester);
    return requester.has_value();
}

}  // namespace

std::size_t most_stretches(const contract& terms) {
    constexpr std::size_t bytes = 160'000'000;
    return bytes / (100 + terms.requesters() / 8 + 8 * terms.varied.size());
}

void append(sequence& to, const step& what, std::uint64_t steps) {
    if (!to.empty() && to.back().what == what) {
        to.back().steps += steps;
    } else {
        to.push_back({what, steps});
    }
}

std::uint64_t steps_in(const sequence& stimulus) {
    std::uint64_t steps = 0;
    for (const stretch& each : stimulus) steps += each.steps;
    return steps;
}

std::string labels_of(const requester_set& set, const contract& terms) {
    std::string text;
    for_each_member(set, [&](std::size_t member) {
        if (!text.empty()) text += ' ';
        text += terms.label(member);
    });
    return text;
}

std::string hex_of(const std::uint64_t* pieces, const contract& terms) {
    std::string digits;
    for (std::size_t piece = terms.data_pieces(); piece-- > 0;) {
        digits += fmt::format("{:016x}", pieces[piece]);
    }
    return "0x" + digits.substr(digits.size() - (terms.data_bits + 3) / 4);
}

std::string format_sequence(const sequence& stimulus, const contract& terms) {
    std::string text;
    for (const auto& [what, steps] : stimulus) {
        text += fmt::format("{}:{}{}{}{}{}{}\n", steps, what.wanted.any() ? " " : "",
                            labels_of(what.wanted, terms), what.stall ? " stall" : "",
                            what.pause ? " pause" : "", what.reset ? " reset" : "",
                            settings_of(what, terms));
    }
    return text;
}

sequence read_sequence(const std::filesystem::path& path, const contract& terms) {
    support::line_reader lines{support::input_file{path}};
    sequence stimulus;
    while (const auto next = next_replay_line(lines)) {
        const std::string_view line = *next;
        const std::size_t colon = line.find(':');
        const auto steps = number_below(support::trimmed(line.substr(0, colon)), most_steps);
        if (colon == std::string_view::npos || !steps) {
            throw lines.error(lines.line(),
                              "a line starts with a number of steps, below 1e9, and a colon");
        }
        step what{requester_set(terms.requesters())};
        for (std::string_view rest = line.substr(colon + 1); !rest.empty();) {
            const std::string_view word = rest.substr(0, rest.find_first_of(" \t"));
            rest.remove_prefix(std::min(rest.size(), word.size() + 1));
            if (word.empty() || add_word(word, terms, what)) continue;
            throw lines.error(lines.line(),
                              fmt::format("{} is no requester or event of this design",
                                          support::in_quotes(word)));
        }
        append(stimulus, what, *steps);
        if (stimulus.size() > most_stretches(terms)) {
            throw lines.error(lines.line(),
                              fmt::format("a design of this size replays at most {} lines",
                                          most_stretches(terms)));
        }
    }
    if (steps_in(stimulus) == 0) throw lines.file().error("has no steps");
    return stimulus;
}

}  // namespace crosspoint::check
