#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "traffic/trace/trace_packet.hpp"

/// Hashes of addresses. They depend on nothing else, so a host keeps its port in every run.
namespace crosspoint::traffic {

/// For the bytes of an address, as a frame has them; unknown for none.
[[nodiscard]] endpoint binary_address(std::string_view bytes);

/// The bytes of an IP or MAC address in any usual spelling, also with a transport port behind it.
/// Empty for other text.
[[nodiscard]] std::string address_bytes(std::string_view text);

/// An address in text has the hash that it has in a frame. Any other name is hashed in lower case.
[[nodiscard]] endpoint named_address(std::string_view name);

/// Such as Cisco_12:34:56, which Wireshark writes for a MAC address whose maker it knows.
[[nodiscard]] bool is_resolved_name(std::string_view name);

/// The first hosts of a trace, so that a result can say which of them is on which port.
class host_book {
public:
    struct host {
        std::uint32_t hash = 0;
        std::string name;
    };
    static constexpr std::size_t most_hosts = 64;

    endpoint note_bytes(std::string_view bytes) {
        std::uint32_t ipv4 = 0;
        if (bytes.size() == sizeof ipv4) std::memcpy(&ipv4, bytes.data(), sizeof ipv4);
        if (ipv4 == 0) return hash_and_note(bytes);
        recent_host& recent = recent_[ipv4 * 0x9e3779b1U >> (32 - recent_bits)];
        if (recent.ipv4 != ipv4) recent = {ipv4, hash_and_note(bytes).value};
        return {endpoint::kind::address, recent.hash};
    }
    endpoint note_name(std::string_view name);
    /// What `note_name` gave for it, if that was lately; or else an unknown endpoint.
    [[nodiscard]] endpoint recall(std::string_view name) const {
        if (recent_names_.empty() || name.empty()) return {};
        const recent_name& recent = recent_names_[place_of_name(name)];
        return recent.name == name ? recent.address : endpoint{};
    }

    /// In order of appearance.
    [[nodiscard]] const std::vector<host>& hosts() const { return hosts_; }
    [[nodiscard]] bool has_more() const { return has_more_; }

private:
    struct recent_host {
        std::uint32_t ipv4 = 0;
        std::uint32_t hash = 0;
    };
    struct recent_name {
        std::string name;
        endpoint address;
    };
    static constexpr unsigned recent_bits = 11;

    static std::size_t place_of_name(std::string_view name) {
        return std::hash<std::string_view>()(name) % (1U << recent_bits);
    }

    endpoint hash_and_note(std::string_view bytes);
    bool is_new(endpoint address);

    std::array<recent_host, 1U << recent_bits> recent_{};  // Spares most packets their hashing.
    std::vector<recent_name> recent_names_;
    std::vector<host> hosts_;
    std::array<std::uint8_t, 4 * most_hosts> places_{};  // By hash: 1 + a place in `hosts_`, or 0.
    bool has_more_ = false;
};

}  // namespace crosspoint::traffic
