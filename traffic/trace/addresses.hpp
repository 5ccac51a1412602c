#pragma once

#include <string_view>

#include "traffic/trace/trace_packet.hpp"

/// Hashes of addresses. They depend on nothing else, so a host keeps its port in every run.
namespace crosspoint::traffic {

struct address_pair {
    endpoint source;
    endpoint destination;
};

/// The IP addresses in the captured part of a frame, else its MAC addresses, else unknown ones.
/// `link_type` is a LINKTYPE_ or DLT_ number; any is allowed.
[[nodiscard]] address_pair frame_addresses(unsigned link_type, std::string_view frame);

/// An IP address in text has the hash that it has in a frame. Any other name is hashed in lower
/// case.
[[nodiscard]] endpoint named_address(std::string_view name);

}  // namespace crosspoint::traffic
