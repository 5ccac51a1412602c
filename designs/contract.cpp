#include "designs/contract.hpp"

#include <fmt/core.h>

namespace crosspoint::designs {

std::uint64_t contract::max_wait() const {
    if (stated_max_wait != 0) return stated_max_wait;
    std::uint64_t tries = 0;
    for (std::size_t requester = 0; requester < requesters(); ++requester) {
        tries += weight(requester);
    }
    return 1024 + 32 * tries;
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
