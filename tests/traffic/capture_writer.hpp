#pragma once

#include <cstdint>
#include <string>

namespace crosspoint::traffic {

/// Builds pcap and pcapng files byte by byte from their specifications, without libpcap.
class capture_writer {
public:
    explicit capture_writer(bool big_endian = false) : big_endian_(big_endian) {}

    capture_writer& pcap_header(std::uint32_t link_type, bool nanoseconds = false) {
        bytes += word(nanoseconds ? 0xa1b23c4d : 0xa1b2c3d4) + word(2, 2) + word(4, 2) +
                 word(0, 8) + word(65535) + word(link_type);
        return *this;
    }
    capture_writer& pcap_packet(std::uint32_t seconds, std::uint32_t fraction,
                                std::uint32_t wire_bytes, const std::string& frame) {
        bytes += word(seconds) + word(fraction) + word(frame.size()) + word(wire_bytes) + frame;
        return *this;
    }

    capture_writer& block(std::uint32_t type, std::string body) {
        body.resize((body.size() + 3) / 4 * 4);
        bytes += word(type) + word(body.size() + 12) + body + word(body.size() + 12);
        return *this;
    }
    capture_writer& section() {
        return block(0x0a0d0d0a,
                     word(0x1a2b3c4d) + word(1, 2) + word(0, 2) + word(~std::uint64_t{0}, 8));
    }
    /// Its ticks last 10^-digits seconds.
    capture_writer& interface(std::uint32_t link_type, std::uint32_t snapshot, char digits = 6) {
        const std::string resolution = word(9, 2) + word(1, 2) + digits + word(0, 3);
        return block(1, word(link_type, 2) + word(0, 2) + word(snapshot) + resolution + word(0));
    }
    capture_writer& packet(std::uint32_t interface, std::uint64_t ticks, std::uint32_t wire_bytes,
                           const std::string& frame) {
        return block(6, word(interface) + word(ticks >> 32) + word(ticks) + word(frame.size()) +
                            word(wire_bytes) + frame);
    }

    std::string bytes;

private:
    [[nodiscard]] std::string word(std::uint64_t value, int size = 4) const {
        std::string text;
        for (int byte = 0; byte < size; ++byte)
            text += static_cast<char>(value >> 8 * (big_endian_ ? size - 1 - byte : byte));
        return text;
    }

    bool big_endian_;
};

/// An IPv4 header from 10.0.0.`source` to 10.0.0.`destination`.
inline std::string ipv4_header(char source, char destination) {
    const std::string network("\x0a\0\0", 3);
    return std::string(1, 0x45) + std::string(11, '\0') + network + source + network + destination;
}

inline std::string ethernet_frame(const std::string& ip_packet) {
    return "dddddd"
           "ssssss" +
           std::string("\x08\0", 2) + ip_packet;
}

}  // namespace crosspoint::traffic
