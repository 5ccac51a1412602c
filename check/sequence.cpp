#include "check/sequence.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "support/text/line_reader.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::check {
namespace {

constexpr std::uint64_t most_steps = 1'000'000'000;

std::optional<std::uint64_t> number_below(std::string_view text, std::uint64_t bound) {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error != std::errc{} || end != text.end() || value >= bound) return std::nullopt;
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

bool add_word(std::string_view word, const contract& terms, step& to) {
    if (word == "stall") return to.stall = terms.can_stall;
    if (word == "pause") return to.pause = terms.can_pause;
    if (word == "reset") return to.reset = terms.can_reset;
    const auto requester = requester_named(word, terms);
    if (requester) to.wanted.set(*requester);
    return requester.has_value();
}

}  // namespace

std::size_t most_stretches(const contract& terms) {
    constexpr std::size_t bytes = 160'000'000;
    return bytes / (100 + terms.requesters() / 8);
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

std::string format_sequence(const sequence& stimulus, const contract& terms) {
    std::string text;
    for (const auto& [what, steps] : stimulus) {
        text += fmt::format("{}:{}{}{}{}{}\n", steps, what.wanted.any() ? " " : "",
                            labels_of(what.wanted, terms), what.stall ? " stall" : "",
                            what.pause ? " pause" : "", what.reset ? " reset" : "");
    }
    return text;
}

sequence read_sequence(const std::filesystem::path& path, const contract& terms) {
    support::line_reader lines{support::input_file{path}};
    sequence stimulus;
    while (const auto whole_line = lines.next()) {
        const std::string_view line =
            support::trimmed(whole_line->substr(0, whole_line->find('#')));
        if (line.empty()) continue;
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
