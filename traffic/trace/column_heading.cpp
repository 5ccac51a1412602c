#include "traffic/trace/column_heading.hpp"

#include <algorithm>
#include <array>

#include "support/text/unicode.hpp"

namespace crosspoint::traffic {
namespace {

// By role. Wireshark's and tshark's names are among them.
constexpr std::array<std::string_view, column_heading::other> names{
    " time t ts timestamp arrival arrivaltime epoch epochtime reltime relativetime frametimeepoch"
    " frametimerelative seconds ",
    " length len size bytes octets packetlength packetlen packetsize pktlen pktsize framelen"
    " framelength framesize wirelength ",
    " input in inputport inport portin ingress ingressport ",
    " output out outputport outport portout egress egressport ",
    " source src from srcip sourceip ipsrc ethsrc srcaddr sourceaddress ",
    " destination dst dest to dstip destip destinationip ipdst ethdst dstaddr destinationaddress "};

struct known_unit {
    column_heading::role quantity;
    std::string_view names;
    long double size;
};

constexpr std::array units{
    known_unit{column_heading::time, " s sec secs second seconds ", 1},
    known_unit{column_heading::time, " ms msec millis milliseconds ", 1e-3L},
    known_unit{column_heading::time, " us \u00b5s \u03bcs usec micros microseconds ", 1e-6L},
    known_unit{column_heading::time, " ns nsec nanos nanoseconds ", 1e-9L},
    known_unit{column_heading::time, " ps picoseconds ", 1e-12L},
    known_unit{column_heading::length, " b byte bytes octets ", 1},
    known_unit{column_heading::length, " bit bits ", 0.125L}};

bool lists(std::string_view words, std::string_view word) {
    if (word.empty()) return false;
    // The list starts and ends with a space, and a word has none.
    for (auto at = words.find(word); at != std::string_view::npos; at = words.find(word, at + 1))
        if (words[at - 1] == ' ' && words[at + word.size()] == ' ') return true;
    return false;
}

// Lower case, without punctuation, spaces and full-width brackets.
std::string letters_of(std::string_view text) {
    std::string letters = support::lower_case(text);
    for (const std::string_view wide : {"\uff08", "\uff09", "\u00a0"})
        if (const auto at = letters.find(wide); at != std::string::npos)
            letters.erase(at, wide.size());
    std::erase_if(letters, [](char letter) {
        return std::string_view(" _-./#()[]").find(letter) != std::string_view::npos;
    });
    return letters;
}

column_heading::role role_of(std::string_view letters) {
    const auto* const found =
        std::find_if(names.begin(), names.end(), [&](auto words) { return lists(words, letters); });
    return static_cast<column_heading::role>(found - names.begin());
}

}  // namespace

column_heading read_heading(std::string_view name) {
    constexpr std::size_t longest_name = 64;
    if (name.size() > longest_name) return {};
    const std::size_t bracket = std::min(name.find_first_of("(["), name.find("\uff08"));
    const std::string letters = letters_of(name.substr(0, bracket));
    if (const auto role = role_of(letters); role != column_heading::other)
        return {role, bracket == std::string_view::npos ? "" : read_unit(name.substr(bracket))};
    for (std::size_t cut = letters.size(); cut-- > 1;) {
        const auto role = role_of(letters.substr(0, cut));
        if (unit_size(role, letters.substr(cut))) return {role, letters.substr(cut)};
    }
    return {};
}

std::string read_unit(std::string_view text) {
    return letters_of(text);
}

std::optional<long double> unit_size(column_heading::role quantity, std::string_view unit) {
    for (const known_unit& known : units)
        if (known.quantity == quantity && lists(known.names, unit)) return known.size;
    return std::nullopt;
}

}  // namespace crosspoint::traffic
