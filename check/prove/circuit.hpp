#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

/// Sequential logic as an and-inverter graph, the form that ABC reads. The design and its monitors
/// are built into one graph with ordinary operators, and each question is then one net of it.
namespace crosspoint::check::prove {

class circuit;

/// One signal: a constant, or a node of a circuit or its inverse. Twice the node, plus 1 if
/// inverted, is its `code`.
struct net {
    net() = default;
    explicit net(bool value) : code(value ? 1 : 0) {}
    net(circuit* in, std::uint32_t literal) : owner(literal > 1 ? in : nullptr), code(literal) {}

    [[nodiscard]] bool is_constant() const { return code < 2; }
    [[nodiscard]] std::uint32_t node() const { return code / 2; }
    bool operator==(const net&) const = default;

    circuit* owner = nullptr;
    std::uint32_t code = 0;
};

net operator~(net a);
net operator&(net a, net b);
net operator|(net a, net b);
net operator^(net a, net b);
net mux(net choice, net if_high, net if_low);
inline net& operator|=(net& a, net b) {
    return a = a | b;
}
inline net& operator&=(net& a, net b) {
    return a = a & b;
}

/// For each step, the nodes of the inputs that are high in it.
using trace = std::vector<std::vector<std::uint32_t>>;

class circuit {
public:
    enum class kind : std::uint8_t {
        zero,
        input,
        /// An input that stands for what the design leaves undefined. No stimulus can set it.
        undefined,
        reg,
        gate
    };
    struct node {
        kind is = kind::zero;
        std::uint32_t left = 0, right = 0;  ///< A gate's operands; `left` is a register's next.
    };

    circuit() = default;
    circuit(const circuit&) = delete;
    circuit& operator=(const circuit&) = delete;

    net input() { return add({kind::input}); }
    net undefined() { return add({kind::undefined}); }
    /// It holds `initial` in the first step, and after that what `drive` says.
    net reg(bool initial = false) {
        return add({kind::reg}) ^ net { initial };
    }
    void drive(net held, net next);
    net gate(net a, net b);

    /// A gate follows its operands.
    [[nodiscard]] const std::vector<node>& nodes() const { return nodes_; }
    /// The nodes on which these nets depend, in this step or through registers, in rising order.
    [[nodiscard]] std::vector<std::uint32_t> cone_of(const std::vector<net>& nets) const;

private:
    net add(node fresh);

    std::vector<node> nodes_{1};
    std::unordered_map<std::uint64_t, std::uint32_t> gates_;
};

/// Whether `bad` can ever be high, as a binary AIGER file.
struct aiger_problem {
    aiger_problem(const circuit& logic, net bad, bool undefined_is_zero);

    std::string bytes;
    std::vector<std::uint32_t> inputs;  ///< The node of each of the file's inputs.
};

/// Plays a circuit, one step at a time.
class playback {
public:
    explicit playback(const circuit& logic) : logic_(logic), values_(logic.nodes().size()) {}

    /// Moves to the next step, in which just these inputs are high.
    void step(const std::vector<std::uint32_t>& high_inputs);
    [[nodiscard]] bool operator[](net which) const { return value_of(which.code); }

private:
    [[nodiscard]] bool value_of(std::uint32_t code) const {
        return (values_[code / 2] ^ (code & 1)) != 0;
    }

    const circuit& logic_;
    std::vector<std::uint8_t> values_, next_;
};

}  // namespace crosspoint::check::prove
