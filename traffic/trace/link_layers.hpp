#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

/// What the headers of a captured frame say, for the link types of tcpdump.org's registry.
namespace crosspoint::traffic {

struct frame_facts {
    /// The outermost IP addresses, else the link's own, as bytes of the frame. Empty if not found.
    std::string_view source{};
    std::string_view destination{};
    /// Bytes before the frame that the capture added, such as radiotap's. They were on no wire.
    std::uint32_t added_bytes = 0;
    /// The length on the wire, where such a header states it.
    std::optional<std::uint32_t> wire_bytes{};
    /// An ERF record's own timestamp: seconds since 1970, times 2^32.
    std::uint64_t fine_time = 0;
    std::optional<std::uint8_t> vlan_priority{};  ///< Of the outermost tag.
    std::optional<std::uint8_t> dscp{};
};

/// `link_type` is a LINKTYPE_ or DLT_ number; any is allowed. `frame` may be cut anywhere.
[[nodiscard]] frame_facts inspect_frame(unsigned link_type, std::string_view frame);

}  // namespace crosspoint::traffic
