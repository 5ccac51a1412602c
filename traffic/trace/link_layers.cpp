#include "traffic/trace/link_layers.hpp"

#include <algorithm>

namespace crosspoint::traffic {
namespace {

using frame_bytes = std::string_view;

enum link : unsigned {
    bsd_loopback = 0,
    ethernet = 1,
    token_ring = 6,
    slip = 8,
    ppp = 9,
    fddi = 10,
    atm_llc_bsd = 11,
    raw_ip_linux = 12,
    raw_ip_openbsd = 14,
    atm_clip_linux = 19,
    ppp_hdlc = 50,
    pppoe = 51,
    atm_llc = 100,
    raw_ip = 101,
    cisco_hdlc = 104,
    wifi = 105,
    atm_clip = 106,
    frame_relay = 107,
    openbsd_loopback = 108,
    ipsec_enc = 109,
    linux_cooked = 113,
    pf_log = 117,
    wifi_prism = 119,
    wifi_radiotap = 127,
    arcnet_linux = 129,
    apple_pktap_darwin = 149,
    wifi_avs = 163,
    juniper_ethernet = 178,
    per_packet_information = 192,
    erf = 197,
    ppp_with_direction = 204,
    cisco_hdlc_with_direction = 205,
    solaris_ipnet = 226,
    raw_ipv4 = 228,
    raw_ipv6 = 229,
    netfilter_log = 239,
    netanalyzer = 240,
    netanalyzer_transparent = 241,
    ip_over_infiniband = 242,
    apple_pktap = 258,
    ethernet_with_preamble = 274,
    linux_cooked_2 = 276,
    broadcom_tag = 281,
    broadcom_tag_in_front = 282,
    marvell_tag = 284,
    marvell_long_tag = 285,
    no_link = ~0U,
};

// A frame may be cut anywhere, so these read zeros and nothing beyond its end.
unsigned byte_at(frame_bytes frame, std::size_t at) {
    return at < frame.size() ? static_cast<unsigned char>(frame[at]) : 0;
}
unsigned word_at(frame_bytes frame, std::size_t at) {
    return byte_at(frame, at) << 8 | byte_at(frame, at + 1);
}
std::uint64_t little_endian_at(frame_bytes frame, std::size_t at, std::size_t size) {
    std::uint64_t value = 0;
    while (size-- > 0) value = value << 8 | byte_at(frame, at + size);
    return value;
}
frame_bytes after(frame_bytes frame, std::size_t header) {
    return frame.substr(std::min(header, frame.size()));
}
frame_bytes address_at(frame_bytes frame, std::size_t at, std::size_t size) {
    return frame.size() < at + size ? frame_bytes() : frame.substr(at, size);
}

// Each layer that has addresses replaces those of the one around it, and IP is the last.
class frame_walker {
public:
    frame_facts found;

    void walk(unsigned type, frame_bytes frame) {
        // Such headers nest, as radiotap's does in PPI's, but not deeply.
        for (int depth = 0; depth < 3; ++depth) {
            const auto [size, inner] = added_header(type, frame);
            if (size == 0) break;
            found.added_bytes += static_cast<std::uint32_t>(std::min<std::size_t>(size, 1U << 24));
            frame = after(frame, size);
            type = inner;
        }
        in_link(type, frame);
    }

private:
    struct wrapper {
        std::size_t size = 0;
        unsigned inner = no_link;
    };

    wrapper added_header(unsigned type, frame_bytes frame) {
        const auto little = [&](std::size_t at, std::size_t size) {
            return static_cast<unsigned>(little_endian_at(frame, at, size));
        };
        switch (type) {
            case wifi_radiotap:
                return {little(2, 2), wifi};
            case wifi_prism:
                // Some drivers write AVS's header under this type.
                return {word_at(frame, 0) == 0x8021 ? word_at(frame, 6) : 144, wifi};
            case wifi_avs:
                return {word_at(frame, 6), wifi};
            case per_packet_information:
                return {little(2, 2), little(4, 4)};
            case apple_pktap_darwin:  // On other systems, this number is for private use.
                return little(4, 4) == 1 ? wrapper{little(0, 4), little(8, 4)} : wrapper{};
            case apple_pktap:
                return {little(0, 4), little(8, 4)};
            case erf:
                return erf_header(frame);
            case netfilter_log:
                return netfilter_header(frame);
            case pf_log:
                return {(byte_at(frame, 0) + 3) / 4 * 4, raw_ip};
            case juniper_ethernet: {
                const unsigned flags = byte_at(frame, 3);
                const std::size_t size = (flags & 0x80) != 0 ? 6 + word_at(frame, 4) : 4;
                return (flags & 2) != 0 ? wrapper{size + 4, raw_ip} : wrapper{size, ethernet};
            }
            case slip:
                return {16, raw_ip};
            case ipsec_enc:
                return {12, raw_ip};
            case solaris_ipnet:
                return {24, raw_ip};
            case ppp_with_direction:
                return {1, ppp};
            case cisco_hdlc_with_direction:
                return {1, cisco_hdlc};
            case netanalyzer:
                return {4, ethernet};
            case netanalyzer_transparent:
                return {12, ethernet};
            default:
                return {};
        }
    }

    wrapper erf_header(frame_bytes record) {
        constexpr std::size_t fixed_part = 16;
        if (record.size() < fixed_part) return {};
        found.fine_time = little_endian_at(record, 0, 8);
        found.wire_bytes = word_at(record, 14);
        std::size_t size = fixed_part;
        for (std::size_t flag = 8; (byte_at(record, flag) & 0x80) != 0; size += 8) flag = size;
        const unsigned type = byte_at(record, 8) & 0x7f;
        if (type == 2 || type == 11 || type == 16 || type == 20) return {size + 2, ethernet};
        if (type == 1 || type == 10 || type == 15 || type == 19) return {size, ppp_hdlc};
        return {size, type == 22 || type == 23 ? raw_ip : no_link};
    }

    // Attributes in the byte order of the host that captured; the packet is attribute 9.
    wrapper netfilter_header(frame_bytes record) {
        const bool is_big = byte_at(record, 6) == 0;
        const auto field = [&](std::size_t at) {
            return is_big ? word_at(record, at)
                          : static_cast<unsigned>(little_endian_at(record, at, 2));
        };
        for (std::size_t at = 4; field(at) >= 4; at += (field(at) + 3) / 4 * 4) {
            if (field(at + 2) != 9) continue;
            found.wire_bytes = field(at) - 4;
            return {at + 4, raw_ip};
        }
        return {};
    }

    void in_link(unsigned type, frame_bytes frame) {
        switch (type) {
            case ethernet:
                return in_ethernet(frame, 0);
            case broadcom_tag:
            case marvell_tag:
                return in_ethernet(frame, 4);
            case marvell_long_tag:
                return in_ethernet(frame, 8);
            case broadcom_tag_in_front:
                return in_ethernet(after(frame, 4), 0);
            case ethernet_with_preamble:
                return in_ethernet(after(frame, 8), 0);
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
                if (word_at(frame, 4) == 6) found.source = address_at(frame, 6, 6);
                return in_payload(word_at(frame, 14), after(frame, 16));
            case linux_cooked_2:
                if (byte_at(frame, 11) == 6) found.source = address_at(frame, 12, 6);
                return in_payload(word_at(frame, 0), after(frame, 20));
            case cisco_hdlc:
            case ppp:
            case ppp_hdlc:
                return in_serial(frame, type == cisco_hdlc);
            case pppoe:
                return in_serial(after(frame, 6), false);
            case frame_relay:
                return in_frame_relay(after(frame, 2));
            case atm_llc:
            case atm_llc_bsd:
            case atm_clip:
            case atm_clip_linux:
                return byte_at(frame, 0) == 0xaa ? in_llc(frame) : in_ip(frame);
            case fddi:
                take_addresses(frame, 7, 1, 6);
                return in_llc(after(frame, 13));
            case token_ring:
                take_addresses(frame, 8, 2, 6);
                // The top bit of the source announces a route, which states its own length.
                return in_llc(
                    after(frame, 14 + (byte_at(frame, 8) >= 0x80 ? byte_at(frame, 14) % 32 : 0)));
            case arcnet_linux:
                return in_arcnet(frame);
            case ip_over_infiniband:
                return in_payload(word_at(frame, 40), after(frame, 44));
            case wifi:
                return in_wifi(frame);
            default:
                return;
        }
    }

    void take_addresses(frame_bytes frame, std::size_t source, std::size_t destination,
                        std::size_t size) {
        if (frame.size() < std::max(source, destination) + size) return;
        found.source = frame.substr(source, size);
        found.destination = frame.substr(destination, size);
    }

    void in_ip(frame_bytes packet) {
        const unsigned version = byte_at(packet, 0) >> 4;
        if (version == 4) {
            take_addresses(packet, 12, 16, 4);
            found.dscp = static_cast<std::uint8_t>(byte_at(packet, 1) >> 2);
        } else if (version == 6) {
            take_addresses(packet, 8, 24, 16);
            found.dscp = static_cast<std::uint8_t>(word_at(packet, 0) >> 6 & 63);
        }
    }

    void in_mpls(frame_bytes labels) {
        while (!labels.empty() && (byte_at(labels, 2) & 1) == 0) labels = after(labels, 4);
        in_ip(after(labels, 4));
    }

    // PPP, or Cisco's HDLC, which captures file under each other's link types.
    void in_serial(frame_bytes frame, bool is_filed_as_cisco) {
        const unsigned address = word_at(frame, 0);
        if (address == 0x0f00 || address == 0x8f00 || (is_filed_as_cisco && address != 0xff03)) {
            in_payload(word_at(frame, 2), after(frame, 4));
        } else {
            in_ppp(frame);
        }
    }

    void in_ppp(frame_bytes frame) {
        if (word_at(frame, 0) == 0xff03) frame = after(frame, 2);
        // An odd first byte is a protocol number that was shortened to it.
        const bool is_short = byte_at(frame, 0) % 2 == 1;
        const unsigned protocol = is_short ? byte_at(frame, 0) : word_at(frame, 0);
        frame = after(frame, is_short ? 1 : 2);
        if (protocol == 0x21 || protocol == 0x57) in_ip(frame);
        if (protocol == 0x281 || protocol == 0x283) in_mpls(frame);
    }

    // RFC 2427, or Cisco's form with an EtherType.
    void in_frame_relay(frame_bytes frame) {
        const unsigned start = word_at(frame, 0);
        if (start == 0x03cc || start == 0x038e) return in_ip(after(frame, 2));
        if (start == 0x0300) return in_payload(word_at(frame, 6), after(frame, 8));
        in_payload(start, after(frame, 2));
    }

    // RFC 1201, with a fragment header, or RFC 1051, without.
    void in_arcnet(frame_bytes frame) {
        const unsigned protocol = byte_at(frame, 4);
        if (protocol == 212 || protocol == 196) in_ip(after(frame, 8));
        if (protocol == 240) in_ip(after(frame, 5));
    }

    static bool is_snap(frame_bytes payload) {
        return word_at(payload, 0) == 0xaaaa && word_at(payload, 2) == 0x0300 &&
               byte_at(payload, 4) == 0;
    }

    void in_llc(frame_bytes payload) {
        if (is_snap(payload)) in_payload(word_at(payload, 6), after(payload, 8));
    }

    void in_payload(unsigned ether_type, frame_bytes payload) {
        for (;;) {
            if (ether_type == 0x8100 || ether_type == 0x88a8 || ether_type == 0x9100) {
                if (!found.vlan_priority) {
                    found.vlan_priority = static_cast<std::uint8_t>(byte_at(payload, 0) >> 5);
                }
                ether_type = word_at(payload, 2);
                payload = after(payload, 4);
            } else if (ether_type <= 1500 && is_snap(payload)) {  // A length, as in 802.3.
                ether_type = word_at(payload, 6);
                payload = after(payload, 8);
            } else {
                break;
            }
        }
        if (ether_type == 0x0800 || ether_type == 0x86dd) in_ip(payload);
        if (ether_type == 0x8847 || ether_type == 0x8848) in_mpls(payload);
        if (ether_type == 0x8864) in_ppp(after(payload, 6));
    }

    // A switch chip may have put a tag of its own after the addresses.
    void in_ethernet(frame_bytes frame, std::size_t tag) {
        take_addresses(frame, 6, 0, 6);
        in_payload(word_at(frame, 12 + tag), after(frame, 14 + tag));
    }

    // The two ends, and not the access point between them.
    void in_wifi(frame_bytes frame) {
        constexpr unsigned control = 1;
        constexpr unsigned data = 2;
        const unsigned type = byte_at(frame, 0) >> 2 & 3;
        const unsigned subtype = byte_at(frame, 0) >> 4;
        const unsigned flags = byte_at(frame, 1);
        const bool to_network = type == data && (flags & 1) != 0;
        const bool from_network = type == data && (flags & 2) != 0;
        found.destination = address_at(frame, to_network ? 16 : 4, 6);
        // An acknowledgement, or a clear-to-send, names only its receiver.
        if (type == control && (subtype == 12 || subtype == 13)) return;
        found.source = address_at(frame, !from_network ? 10 : to_network ? 24 : 16, 6);
        if (type != data || (flags & 0x40) != 0) return;  // The rest is encrypted.

        std::size_t size = to_network && from_network ? 30 : 24;
        if (subtype >= 8) {
            const bool is_aggregate = (byte_at(frame, size) & 0x80) != 0;
            size += ((flags & 0x80) != 0 ? 6 : 2) + (is_aggregate ? 14 : 0);
        }
        // Some cards pad the header to a multiple of four bytes.
        in_llc(after(frame, is_snap(after(frame, size)) ? size : (size + 3) / 4 * 4));
    }
};

}  // namespace

frame_facts inspect_frame(unsigned link_type, std::string_view frame) {
    frame_walker walker;
    walker.walk(link_type, frame);
    return walker.found;
}

}  // namespace crosspoint::traffic
