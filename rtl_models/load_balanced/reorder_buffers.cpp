#include "rtl_models/load_balanced/reorder_buffers.hpp"

namespace crosspoint::rtl {
namespace {

// Hangs the younger heap below the older, which it returns.
std::uint32_t meld(reorder_buffers::node* nodes, std::uint32_t one, std::uint32_t other) {
    const std::uint32_t older =
        support::either(nodes[one].header.bits() < nodes[other].header.bits(), one, other);
    const std::uint32_t younger = one ^ other ^ older;
    nodes[younger].next = std::exchange(nodes[older].child, younger);
    return older;
}

}  // namespace

// Fredman and Tarjan's two passes: neighbours meld, and then the pairs from the last to the first.
std::uint32_t reorder_buffers::pair_up(node* nodes, std::uint32_t first) {
    std::uint32_t pairs = no_node;
    while (nodes[first].next != no_node) {
        const std::uint32_t second = nodes[first].next;
        const std::uint32_t rest = nodes[second].next;
        const std::uint32_t pair = meld(nodes, first, second);
        first = rest == no_node ? pair : rest;
        nodes[pair].next = rest == no_node ? no_node : std::exchange(pairs, pair);
    }
    while (pairs != no_node) first = meld(nodes, first, std::exchange(pairs, nodes[pairs].next));
    nodes[first].next = no_node;
    return first;
}

}  // namespace crosspoint::rtl
