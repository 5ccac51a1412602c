#include "rtl_models/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

namespace crosspoint::rtl {

switch_size checked_size(switch_size size) {
    const auto [shorter, longer] = std::minmax(size.inputs, size.outputs);
    if (shorter > 0 && longer <= traffic::max_ports) return size;
    throw std::invalid_argument(fmt::format("a switch has 1 to {} ports a side, not {} by {}",
                                            traffic::max_ports, size.inputs, size.outputs));
}

unsigned checked_count(unsigned count, const char* of_what) {
    if (count > 0 && count <= traffic::max_ports) return count;
    throw std::invalid_argument(
        fmt::format("there must be 1 to {} {}, not {}", traffic::max_ports, of_what, count));
}

void require_queues(const request_matrix& requests) {
    if (requests.queues.size() == requests.by_input.rows() * requests.by_input.columns()) return;
    throw std::invalid_argument(
        "this scheduler reads the queues, so its requests need `queues` filled in, as "
        "input_buffers::show_queues has them");
}

}  // namespace crosspoint::rtl
