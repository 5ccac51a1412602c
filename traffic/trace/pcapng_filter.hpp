#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <vector>

#include "support/text/input_file.hpp"

namespace crosspoint::traffic {

inline constexpr std::string_view pcapng_signature = "\x0a\x0d\x0d\x0a";

/// libpcap refuses a pcapng file whose interfaces differ in link type or snapshot length. This
/// passes the file on with those two fields made equal, and keeps each packet's true link type.
/// All else, such as timestamp resolutions and the checks on blocks, stays with libpcap.
class pcapng_filter {
public:
    explicit pcapng_filter(support::input_file& file) : file_(file) {}

    /// The next bytes, at most to the end of a block; none at the end of the file. Damage throws
    /// std::invalid_argument without the file's name.
    std::size_t read(std::span<char> into);

    /// Call once for each packet that libpcap returns, in order.
    unsigned take_link_type();

private:
    void start_block();
    [[nodiscard]] std::uint32_t field(std::size_t at, std::size_t size) const;
    void note_packet(std::uint32_t interface);

    support::input_file& file_;
    std::string head_;             // The start of the current block, still to pass on.
    std::uint32_t body_left_ = 0;  // What follows it.
    std::uint64_t bytes_since_packet_ = 0;
    bool big_endian_ = false;
    std::vector<std::uint16_t> interfaces_;
    std::deque<std::uint16_t> packets_;
};

}  // namespace crosspoint::traffic
