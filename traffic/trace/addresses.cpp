#include "traffic/trace/addresses.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <array>

#include <crosspoint/traffic/random_stream.hpp>

#include "support/text/unicode.hpp"

namespace crosspoint::traffic {
namespace {

// From the registry of link-layer header types at tcpdump.org.
enum link_type : unsigned {
    bsd_loopback = 0,
    ethernet = 1,
    ppp = 9,
    raw_ip_linux = 12,
    raw_ip_openbsd = 14,
    ppp_hdlc = 50,
    raw_ip = 101,
    cisco_hdlc = 104,
    wifi = 105,
    openbsd_loopback = 108,
    linux_cooked = 113,
    wifi_radiotap = 127,
    raw_ipv4 = 228,
    raw_ipv6 = 229,
    linux_cooked_2 = 276,
};

endpoint hashed(std::string_view address) {
    return {endpoint::kind::address,
            static_cast<std::uint32_t>(random_stream(0, address, 0).peek() >> 32)};
}

// A frame may be cut anywhere, so these read zeros and nothing beyond its end.
unsigned byte_at(std::string_view frame, std::size_t at) {
    return at < frame.size() ? static_cast<unsigned char>(frame[at]) : 0;
}
unsigned word_at(std::string_view frame, std::size_t at) {
    return byte_at(frame, at) << 8 | byte_at(frame, at + 1);
}
std::string_view after(std::string_view frame, std::size_t header) {
    return frame.substr(std::min(header, frame.size()));
}

address_pair pair_at(std::string_view frame, std::size_t source, std::size_t destination,
                     std::size_t size) {
    if (frame.size() < std::max(source, destination) + size) return {};
    return {hashed(frame.substr(source, size)), hashed(frame.substr(destination, size))};
}

address_pair in_ip(std::string_view packet) {
    const unsigned version = byte_at(packet, 0) >> 4;
    if (version == 4) return pair_at(packet, 12, 16, 4);
    return version == 6 ? pair_at(packet, 8, 24, 16) : address_pair{};
}

address_pair in_ppp(std::string_view frame) {
    if (word_at(frame, 0) == 0xff03) frame = after(frame, 2);
    const unsigned protocol = word_at(frame, 0);
    return protocol == 0x21 || protocol == 0x57 ? in_ip(after(frame, 2)) : address_pair{};
}

address_pair in_mpls(std::string_view labels) {
    while (!labels.empty() && (byte_at(labels, 2) & 1) == 0) labels = after(labels, 4);
    return in_ip(after(labels, 4));
}

address_pair in_payload(unsigned ether_type, std::string_view payload) {
    while (ether_type == 0x8100 || ether_type == 0x88a8 || ether_type == 0x9100) {  // VLAN tags.
        ether_type = word_at(payload, 2);
        payload = after(payload, 4);
    }
    if (ether_type == 0x0800 || ether_type == 0x86dd) return in_ip(payload);
    if (ether_type == 0x8847 || ether_type == 0x8848) return in_mpls(payload);
    return ether_type == 0x8864 ? in_ppp(after(payload, 6)) : address_pair{};
}

address_pair in_ethernet(std::string_view frame) {
    const address_pair ip = in_payload(word_at(frame, 12), after(frame, 14));
    return ip.source.is == endpoint::kind::address ? ip : pair_at(frame, 6, 0, 6);
}

// Transmitter and receiver. An acknowledgement is too short to name both.
address_pair in_wifi(std::string_view frame) {
    return pair_at(frame, 10, 4, 6);
}

}  // namespace

address_pair frame_addresses(unsigned link_type, std::string_view frame) {
    switch (link_type) {
        case ethernet:
            return in_ethernet(frame);
        case raw_ip:
        case raw_ip_linux:
        case raw_ip_openbsd:
        case raw_ipv4:
        case raw_ipv6:
            return in_ip(frame);
        case bsd_loopback:
        case openbsd_loopback:
            return in_ip(after(frame, 4));
        case linux_cooked:
            return in_payload(word_at(frame, 14), after(frame, 16));
        case linux_cooked_2:
            return in_payload(word_at(frame, 0), after(frame, 20));
        case cisco_hdlc:
            return in_payload(word_at(frame, 2), after(frame, 4));
        case ppp:
        case ppp_hdlc:
            return in_ppp(frame);
        case wifi:
            return in_wifi(frame);
        case wifi_radiotap:
            return in_wifi(after(frame, byte_at(frame, 2) | byte_at(frame, 3) << 8));
        default:
            return {};
    }
}

endpoint named_address(std::string_view name) {
    const std::string text = support::lower_case(name);
    std::array<char, 16> binary{};
    if (inet_pton(AF_INET, text.c_str(), binary.data()) == 1) return hashed({binary.data(), 4});
    if (inet_pton(AF_INET6, text.c_str(), binary.data()) == 1) return hashed({binary.data(), 16});
    return hashed(text);
}

}  // namespace crosspoint::traffic
