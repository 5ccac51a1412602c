#include "check/streams/script.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <sstream>
#include <stdexcept>

#include "check/replay_lines.hpp"
#include "support/text/line_reader.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::check::streams {
namespace {

constexpr std::uint64_t most_script_cycles = 1'000'000'000;
constexpr std::size_t most_script_words = 4'000'000;

/// Takes one word of a replay file apart. Its errors say what is wrong, but not where.
class script_word {
public:
    explicit script_word(std::string_view text) : rest_(text) {}

    bool skip(std::string_view prefix) {
        if (!rest_.starts_with(prefix)) return false;
        rest_.remove_prefix(prefix.size());
        return true;
    }
    std::uint64_t number(std::string_view meaning, std::uint64_t least, std::uint64_t most,
                         int base = 10) {
        std::uint64_t value = 0;
        const auto [end, error] = std::from_chars(rest_.begin(), rest_.end(), value, base);
        if (error != std::errc{} || value < least || value > most) {
            throw std::invalid_argument(
                base == 10 ? fmt::format("needs {} from {} to {}", meaning, least, most)
                           : fmt::format("needs {} up to {:x}", meaning, most));
        }
        rest_.remove_prefix(end - rest_.begin());
        return value;
    }
    unsigned port(std::string_view meaning, unsigned count) {
        return static_cast<unsigned>(number(meaning, 0, count - 1));
    }
    void end() const {
        if (!rest_.empty()) throw std::invalid_argument("is no word of a switch's replay");
    }

private:
    std::string_view rest_;
};

wish wish_in(script_word& word, const switch_terms& terms) {
    wish read{.input = word.port("an input", terms.inputs)};
    read.valid = word.skip(">");
    if (!read.valid && !word.skip("~")) throw std::invalid_argument("needs `>` and an output");
    read.output = word.port("an output", terms.outputs);
    if (word.skip("+")) {
        read.length = wish::goes_on;
    } else if (word.skip("*")) {
        read.length = static_cast<unsigned>(word.number("a length", 1, most_script_cycles));
    }
    if (read.length != 1 && !terms.has_in_last) throw std::invalid_argument("needs `in-last`");
    if (word.skip("=")) {
        read.data = word.number("hexadecimal data", 0, beat_tags{terms}.all_ones(), 16);
    }
    return read;
}

void add_script_word(script_word word, const switch_terms& terms, moment& to) {
    if (word.skip("reset")) {
        if (!terms.can_reset) throw std::invalid_argument("needs the signal `reset`");
        to.reset = true;
    } else if (word.skip("stall=")) {
        if (!terms.has_out_ready) throw std::invalid_argument("needs `out-ready`");
        to.stalled.push_back(word.port("an output", terms.outputs));
    } else if (word.skip("wait=")) {
        if (!sinks_can_wait(terms)) {
            throw std::invalid_argument("needs `out-valid` and `out-ready`");
        }
        to.waiting.push_back(word.port("an output", terms.outputs));
    } else {
        const wish read = wish_in(word, terms);
        const auto place = std::find_if(to.wishes.begin(), to.wishes.end(),
                                        [&](const wish& each) { return each.input >= read.input; });
        if (place != to.wishes.end() && place->input == read.input) {
            throw std::invalid_argument("is the second word for its input");
        }
        to.wishes.insert(place, read);
    }
    word.end();
}

std::string wish_text(const wish& each) {
    std::string text = fmt::format(" {}{}{}", each.input, each.valid ? '>' : '~', each.output);
    if (each.length == wish::goes_on) text += '+';
    if (each.length > 1) text += fmt::format("*{}", each.length);
    if (each.data) text += fmt::format("={:x}", *each.data);
    return text;
}

}  // namespace

void moment::clear() {
    wishes.clear();
    stalled.clear();
    waiting.clear();
    reset = false;
}

void append(script& to, const moment& what, std::uint64_t cycles) {
    if (cycles == 0) return;
    if (!to.empty() && to.back().what == what) {
        to.back().cycles += cycles;
    } else {
        to.push_back({what, cycles});
    }
}

std::uint64_t cycles_in(const script& stimulus) {
    std::uint64_t cycles = 0;
    for (const passage& each : stimulus) cycles += each.cycles;
    return cycles;
}

std::string format_script(const script& stimulus) {
    std::string text;
    for (const auto& [what, cycles] : stimulus) {
        text += fmt::format("{}:", cycles);
        for (const wish& each : what.wishes) text += wish_text(each);
        for (const unsigned output : what.stalled) text += fmt::format(" stall={}", output);
        for (const unsigned output : what.waiting) text += fmt::format(" wait={}", output);
        text += what.reset ? " reset\n" : "\n";
    }
    return text;
}

script read_script(const std::filesystem::path& path, const switch_terms& terms) {
    support::line_reader lines{support::input_file{path}};
    script stimulus;
    std::size_t words_so_far = 0;
    while (const auto next = next_replay_line(lines)) {
        const std::string_view line = *next;
        const std::size_t colon = line.find(':');
        std::string text{support::trimmed(line.substr(0, colon))};
        try {
            if (colon == std::string_view::npos) {
                throw std::invalid_argument("needs a number of cycles and a colon before it");
            }
            script_word count{text};
            const std::uint64_t cycles = count.number("a number of cycles", 0, most_script_cycles);
            count.end();
            moment what;
            for (std::istringstream words{std::string{line.substr(colon + 1)}}; words >> text;) {
                add_script_word(script_word{text}, terms, what);
                ++words_so_far;
            }
            append(stimulus, what, cycles);
        } catch (const std::invalid_argument& problem) {
            throw lines.error(lines.line(),
                              fmt::format("{} {}", support::in_quotes(text), problem.what()));
        }
        if (words_so_far + stimulus.size() > most_script_words) {
            throw lines.error(lines.line(),
                              fmt::format("a replay has at most {} words", most_script_words));
        }
    }
    if (stimulus.empty()) throw lines.file().error("has no cycles");
    return stimulus;
}

}  // namespace crosspoint::check::streams
