#include "traffic/trace/pcapng_filter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

namespace crosspoint::traffic {
namespace {

// Every block starts with its type and its length, and ends with its length.
constexpr std::uint32_t smallest_block = 12;
constexpr std::uint32_t head_bytes = 16;
constexpr std::uint32_t interface_block = 1;
constexpr std::uint32_t obsolete_packet_block = 2;
constexpr std::uint32_t simple_packet_block = 3;
constexpr std::uint32_t enhanced_packet_block = 6;
constexpr std::size_t most_interfaces = 1U << 16;
constexpr std::uint64_t most_bytes_between_packets = 32U << 20;

}  // namespace

std::uint32_t pcapng_filter::field(std::size_t at, std::size_t size) const {
    std::uint32_t value = 0;
    for (std::size_t byte = 0; byte < size; ++byte)
        value = value << 8 |
                static_cast<unsigned char>(head_[at + (big_endian_ ? byte : size - 1 - byte)]);
    return value;
}

void pcapng_filter::note_packet(std::uint32_t interface) {
    if (interface >= interfaces_.size())
        throw std::invalid_argument(fmt::format("interface {} is not described", interface));
    packets_.push_back(interfaces_[interface]);
    bytes_since_packet_ = 0;
}

void pcapng_filter::start_block() {
    head_ = file_.peek(head_bytes);
    std::uint32_t length = head_bytes;
    if (head_.size() >= smallest_block) {
        if (head_.starts_with(pcapng_signature)) {
            big_endian_ = head_[8] == '\x1a';
            interfaces_.clear();
        }
        length = field(4, 4);
        if (length < smallest_block || length % 4 != 0)
            throw std::invalid_argument(fmt::format("a block claims the length {}", length));
    }
    if (bytes_since_packet_ > most_bytes_between_packets) {
        throw std::invalid_argument(fmt::format("over {} MiB of other blocks come before it",
                                                most_bytes_between_packets >> 20));
    }
    bytes_since_packet_ += length;
    head_.resize(std::min<std::size_t>(head_.size(), length));
    body_left_ = length - static_cast<std::uint32_t>(file_.read(head_));
    if (head_.size() < head_bytes) return;

    const std::uint32_t type = field(0, 4);
    if (type == interface_block) {
        if (interfaces_.size() == most_interfaces)
            throw std::invalid_argument(
                fmt::format("there are over {} interfaces", most_interfaces));
        interfaces_.push_back(static_cast<std::uint16_t>(field(8, 2)));
        // Link type 0 with no snapshot length reads the same in either byte order.
        std::fill(head_.begin() + 8, head_.end(), '\0');
    } else if (type == enhanced_packet_block || type == obsolete_packet_block) {
        note_packet(field(8, type == enhanced_packet_block ? 4 : 2));
    } else if (type == simple_packet_block) {
        throw std::invalid_argument("it is in a simple packet block, which has no timestamp");
    }
}

std::size_t pcapng_filter::read(std::span<char> into) {
    if (head_.empty() && body_left_ == 0) start_block();
    const std::size_t from_head = head_.copy(into.data(), into.size());
    head_.erase(0, from_head);
    into = into.subspan(from_head);
    const std::size_t from_body =
        file_.read(into.first(std::min<std::size_t>(into.size(), body_left_)));
    body_left_ -= static_cast<std::uint32_t>(from_body);
    return from_head + from_body;
}

unsigned pcapng_filter::take_link_type() {
    if (packets_.empty()) throw std::logic_error("libpcap returned a packet from no packet block");
    const unsigned link_type = packets_.front();
    packets_.pop_front();
    return link_type;
}

}  // namespace crosspoint::traffic
