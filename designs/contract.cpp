#include "designs/contract.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace crosspoint::designs {

namespace {

std::uint64_t generous_wait(const contract& terms) {
    std::uint64_t limit = 1024;
    for (std::size_t requester = 0; requester < terms.requesters(); ++requester) {
        limit += 32 * terms.weight(requester);
    }
    // A number that varies may well be the length of a turn.
    for (const varied_number& each : terms.varied)
        limit += std::min<std::uint64_t>(each.most, 4096);
    return limit;
}

}  // namespace

std::uint64_t contract::max_wait() const {
    return stated_max_wait != 0 ? stated_max_wait : generous_wait(*this);
}

std::uint64_t contract::idle_limit() const {
    return std::max(stated_max_wait, generous_wait(*this));
}

std::string contract::label(std::size_t requester) const {
    if (!is_scheduler) return std::to_string(requester);
    return fmt::format("{}>{}", requester / outputs, requester % outputs);
}

std::string contract::describe(std::size_t requester) const {
    if (!is_scheduler) return fmt::format("port {}", requester);
    return fmt::format("input {} for output {}", requester / outputs, requester % outputs);
}

}  // namespace crosspoint::designs
