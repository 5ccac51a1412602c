#include "check/prove/circuit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "check/prove/unprovable.hpp"

namespace crosspoint::check::prove {
namespace {

/// About 1 GB, and far more than any proof gets through.
constexpr std::size_t most_nodes = 16'000'000;

void append_seven_bits_at_a_time(std::string& bytes, std::uint32_t number) {
    for (; number >= 0x80; number >>= 7) bytes += static_cast<char>(number | 0x80);
    bytes += static_cast<char>(number);
}

}  // namespace

net operator~(net a) {
    return {a.owner, a.code ^ 1};
}

net operator&(net a, net b) {
    if (a.code > b.code) std::swap(a, b);
    if (a.code == 0 || a == ~b) return net{false};
    if (a.code == 1 || a == b) return b;
    return b.owner->gate(a, b);
}

net operator|(net a, net b) {
    return ~(~a & ~b);
}

net operator^(net a, net b) {
    return mux(a, ~b, b);
}

net mux(net choice, net if_high, net if_low) {
    if (if_high == if_low) return if_low;
    const net when_high = choice & if_high;  // In this order with every compiler.
    return when_high | (~choice & if_low);
}

net circuit::add(node fresh) {
    if (nodes_.size() == most_nodes) throw unprovable("the design is too large for a proof");
    nodes_.push_back(fresh);
    return {this, static_cast<std::uint32_t>(2 * (nodes_.size() - 1))};
}

void circuit::drive(net held, net next) {
    nodes_[held.node()].left = next.code ^ (held.code & 1);
}

net circuit::gate(net a, net b) {
    const auto [found, is_new] = gates_.try_emplace(std::uint64_t{a.code} << 32 | b.code);
    if (is_new) found->second = add({kind::gate, a.code, b.code}).code;
    return {this, found->second};
}

std::vector<std::uint32_t> circuit::cone_of(const std::vector<net>& nets) const {
    std::vector<bool> seen(nodes_.size());
    std::vector<std::uint32_t> cone;
    seen[0] = true;
    const auto visit = [&](std::uint32_t code) {
        if (!seen[code / 2]) cone.push_back(code / 2);
        seen[code / 2] = true;
    };
    for (const net each : nets) visit(each.code);
    for (std::size_t next = 0; next != cone.size();) {
        const node& reached = nodes_[cone[next++]];
        visit(reached.left);
        visit(reached.right);
    }
    std::sort(cone.begin(), cone.end());
    return cone;
}

aiger_problem::aiger_problem(const circuit& logic, net bad, bool undefined_is_zero) {
    using kind = circuit::kind;
    const std::vector<circuit::node>& nodes = logic.nodes();
    std::vector<std::uint32_t> registers;
    std::vector<std::uint32_t> gates;
    // ABC's engines want an input and a register, so node 0 stands in as one of each.
    inputs.push_back(0);
    registers.push_back(0);
    for (const std::uint32_t each : logic.cone_of({bad})) {
        const kind is = nodes[each].is;
        if (is == kind::undefined && undefined_is_zero) continue;
        (is == kind::gate ? gates : is == kind::reg ? registers : inputs).push_back(each);
    }
    std::vector<std::uint32_t> renamed(nodes.size());
    std::uint32_t count = 0;
    for (const auto* group : {&inputs, &registers, &gates}) {
        for (const std::uint32_t each : *group) renamed[each] = 2 * ++count;
    }
    renamed[0] = 0;
    const auto literal = [&](std::uint32_t code) { return renamed[code / 2] | (code & 1); };

    bytes =
        fmt::format("aig {} {} {} 1 {}\n", count, inputs.size(), registers.size(), gates.size());
    for (const std::uint32_t each : registers) {
        bytes += fmt::format("{}\n", each == 0 ? 2 : literal(nodes[each].left));
    }
    bytes += fmt::format("{}\n", literal(bad.code));
    for (const std::uint32_t each : gates) {
        const std::uint32_t left = literal(nodes[each].left);
        const std::uint32_t right = literal(nodes[each].right);
        append_seven_bits_at_a_time(bytes, renamed[each] - std::max(left, right));
        append_seven_bits_at_a_time(bytes, std::max(left, right) - std::min(left, right));
    }
}

void playback::step(const std::vector<std::uint32_t>& high_inputs) {
    const std::vector<circuit::node>& nodes = logic_.nodes();
    const bool is_first = next_.empty();
    next_.assign(values_.size(), 0);
    for (std::size_t i = 1; i < values_.size() && !is_first; ++i) {
        if (nodes[i].is == circuit::kind::reg) next_[i] = value_of(nodes[i].left) ? 1 : 0;
    }
    values_.swap(next_);
    for (const std::uint32_t each : high_inputs) values_[each] = 1;
    for (std::size_t i = 1; i < values_.size(); ++i) {
        if (nodes[i].is != circuit::kind::gate) continue;
        values_[i] =
            static_cast<std::uint8_t>(int{value_of(nodes[i].left)} & int{value_of(nodes[i].right)});
    }
}

}  // namespace crosspoint::check::prove
