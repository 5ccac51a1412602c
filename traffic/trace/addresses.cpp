#include "traffic/trace/addresses.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include <crosspoint/traffic/random_stream.hpp>

#include "support/text/unicode.hpp"

namespace crosspoint::traffic {
namespace {

constexpr std::size_t mac_size = 6;

std::string ip_bytes(int family, std::string_view text) {
    std::array<char, INET6_ADDRSTRLEN> terminated{};
    std::array<char, 16> binary{};
    if (text.size() >= terminated.size()) return {};
    text.copy(terminated.data(), text.size());
    if (inet_pton(family, terminated.data(), binary.data()) != 1) return {};
    return {binary.data(), family == AF_INET ? 4 : binary.size()};
}

// 02:00:5e:10:00:01, 02-00-5E-10-00-01 or 0200.5e10.0001.
std::string mac_bytes(std::string_view text) {
    if (text.size() != 17 && text.size() != 14) return {};
    const std::size_t bytes_in_group = text.size() == 17 ? 1 : 2;
    const std::string_view separators = text.size() == 17 ? ":-" : ".";
    std::string binary;
    for (const char* at = text.data(); binary.size() < mac_size; at += 2) {
        if (!binary.empty() && binary.size() % bytes_in_group == 0 &&
            separators.find(*at++) == std::string_view::npos) {
            return {};
        }
        unsigned value = 0;
        if (std::from_chars(at, at + 2, value, 16).ptr != at + 2) return {};
        binary += static_cast<char>(value);
    }
    return binary;
}

std::string plain_address_bytes(std::string_view text) {
    std::string binary = ip_bytes(AF_INET, text);
    if (binary.empty()) binary = mac_bytes(text);
    return binary.empty() ? ip_bytes(AF_INET6, text) : binary;
}

std::string spelled(std::string_view bytes) {
    std::array<char, INET6_ADDRSTRLEN> text{};
    if (bytes.size() != mac_size) {
        inet_ntop(bytes.size() == 4 ? AF_INET : AF_INET6, bytes.data(), text.data(), text.size());
        return text.data();
    }
    std::string name;
    for (const unsigned char byte : bytes) name += fmt::format(":{:02x}", byte);
    return name.substr(1);
}

}  // namespace

endpoint binary_address(std::string_view bytes) {
    if (bytes.empty()) return {};
    return {endpoint::kind::address,
            static_cast<std::uint32_t>(random_stream(0, bytes, 0).peek() >> 32)};
}

std::string address_bytes(std::string_view text) {
    if (std::string binary = plain_address_bytes(text); !binary.empty()) return binary;
    if (text.starts_with('[')) return ip_bytes(AF_INET6, text.substr(1, text.find(']') - 1));
    // Wireshark writes "Cisco_12:34:56 (00:00:0c:12:34:56) (TA)" for the ends of a radio link.
    if (const std::size_t open = text.find(" ("); open != std::string_view::npos) {
        const std::string inside = mac_bytes(text.substr(open + 2, 17));
        return inside.empty() ? plain_address_bytes(text.substr(0, open)) : inside;
    }
    if (support::lower_case(text) == "broadcast") return std::string(mac_size, '\xff');
    // 10.0.0.1:80, or tcpdump's 10.0.0.1.80.
    const std::size_t mark = text.find_last_not_of("0123456789");
    const bool has_port =
        mark != std::string_view::npos && (text[mark] == ':' || text[mark] == '.');
    return has_port ? ip_bytes(AF_INET, text.substr(0, mark)) : "";
}

endpoint named_address(std::string_view name) {
    const std::string binary = address_bytes(name);
    return binary_address(binary.empty() ? support::lower_case(name) : binary);
}

bool is_resolved_name(std::string_view name) {
    const std::size_t size = name.size();
    return size > 9 && name[size - 9] == '_' && name[size - 6] == ':' && name[size - 3] == ':';
}

endpoint host_book::hash_and_note(std::string_view bytes) {
    const endpoint address = binary_address(bytes);
    if (is_new(address)) hosts_.push_back({address.value, spelled(bytes)});
    return address;
}

endpoint host_book::note_name(std::string_view name) {
    constexpr std::size_t longest_recalled = 64;
    const endpoint address = named_address(name);
    recent_names_.resize(1U << recent_bits);
    if (name.size() <= longest_recalled) {
        recent_name& recent = recent_names_[place_of_name(name)];
        recent.name = name;
        recent.address = address;
    }
    if (is_new(address)) {
        const std::string binary = address_bytes(name);
        hosts_.push_back(
            {address.value, binary.empty() ? support::in_quotes(name) : spelled(binary)});
    }
    return address;
}

bool host_book::is_new(endpoint address) {
    if (has_more_ || address.is != endpoint::kind::address) return false;
    std::size_t at = address.value % places_.size();
    for (; places_[at] != 0; at = (at + 1) % places_.size()) {
        if (hosts_[places_[at] - 1].hash == address.value) return false;
    }
    has_more_ = hosts_.size() == most_hosts;
    if (!has_more_) places_[at] = static_cast<std::uint8_t>(hosts_.size() + 1);
    return !has_more_;
}

}  // namespace crosspoint::traffic
