#include "traffic/trace/column_heading.hpp"

#include <algorithm>
#include <array>

#include "support/text/unicode.hpp"

namespace crosspoint::traffic {
namespace {

struct known_names {
    column_heading::role holds;
    std::string_view names;
    std::string_view caveat{};
};

// Within a role, the better names come first. Wireshark's and tshark's are among them.
constexpr known_names vocabulary[] = {
    {column_heading::time,
     " time t ts timestamp arrival arrivaltime epoch epochtime reltime relativetime seconds "},
    {column_heading::time, " frametimerelative "},
    {column_heading::time, " frametimeepoch "},
    {column_heading::time, " frametimeutc utctime "},
    {column_heading::time, " frametime datetime absolutetime wscoltime wscolclstime "},
    {column_heading::gap, " frametimedeltadisplayed deltatimedisplayed "},
    {column_heading::gap,
     " gap delta deltat deltatime timedelta dt iat ipg interarrival interarrivaltime "},
    {column_heading::gap, " frametimedelta "},
    {column_heading::length,
     " length len size bytes octets packetlength packetlen packetsize pktlen pktsize framelen"
     " framelength framesize wirelength "},
    {column_heading::length, " wscollength wscolpacketlength "},
    {column_heading::length, " framecaplen caplen ", "only the part that was captured"},
    {column_heading::length, " iplen ", "the length of the IP packet, without the link's header"},
    {column_heading::input, " input in inputport inport portin ingress ingressport "},
    {column_heading::output, " output out outputport outport portout egress egressport "},
    {column_heading::source, " ipsrc srcip sourceip "},
    {column_heading::source, " source src from srcaddr sourceaddress "},
    {column_heading::source, " ipv6src "},
    {column_heading::source, " wscolsource wscoldefsrc "},
    {column_heading::source, " ipsrchost "},
    {column_heading::source, " ethsrc "},
    {column_heading::source, " sender srchost "},
    {column_heading::source, " srcmac sourcemac "},
    {column_heading::source, " wlansa sllsrceth fddisrc trsrc "},
    {column_heading::source, " wlanta ethsrcresolved "},
    {column_heading::destination, " ipdst dstip destip destinationip "},
    {column_heading::destination, " destination dst dest to dstaddr destinationaddress "},
    {column_heading::destination, " ipv6dst "},
    {column_heading::destination, " wscoldestination wscoldefdst "},
    {column_heading::destination, " ipdsthost "},
    {column_heading::destination, " ethdst "},
    {column_heading::destination, " receiver dsthost "},
    {column_heading::destination, " dstmac destinationmac "},
    {column_heading::destination, " wlanda fddidst trdst "},
    {column_heading::destination, " wlanra ethdstresolved "},
    {column_heading::traffic_class, " class trafficclass tc priority prio pri "},
    {column_heading::vlan_priority, " pcp cos vlanpriority vlanpcp vlanprio "},
    {column_heading::dscp, " dscp ipdscp ipdsfielddscp "},
    {column_heading::dscp, " ipv6tclassdscp "},
    {column_heading::tos, " tos iptos ipdsfield "}};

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

column_heading heading_of(std::string_view letters) {
    unsigned rank = 0;
    for (const known_names& known : vocabulary) {
        if (lists(known.names, letters)) return {known.holds, {}, rank, known.caveat};
        ++rank;
    }
    return {};
}

}  // namespace

column_heading read_heading(std::string_view name) {
    constexpr std::size_t longest_name = 64;
    if (name.size() > longest_name) return {};
    const std::size_t bracket = std::min(name.find_first_of("(["), name.find("\uff08"));
    const std::string letters = letters_of(name.substr(0, bracket));
    if (column_heading found = heading_of(letters); found.holds != column_heading::other) {
        if (bracket != std::string_view::npos) found.unit = read_unit(name.substr(bracket));
        return found;
    }
    for (std::size_t cut = letters.size(); cut-- > 1;) {
        column_heading found = heading_of(letters.substr(0, cut));
        found.unit = letters.substr(cut);
        if (unit_size(found.holds, found.unit)) return found;
    }
    return {};
}

std::string read_unit(std::string_view text) {
    return letters_of(text);
}

std::optional<long double> unit_size(column_heading::role quantity, std::string_view unit) {
    if (quantity == column_heading::gap) quantity = column_heading::time;
    for (const known_unit& known : units)
        if (known.quantity == quantity && lists(known.names, unit)) return known.size;
    return std::nullopt;
}

}  // namespace crosspoint::traffic
