#include "analytical/pim/tagged_chain.hpp"

#include <algorithm>
#include <cmath>

#include "analytical/arguments.hpp"
#include "analytical/markov/qbd.hpp"

namespace crosspoint::analytical {
namespace {

using Eigen::Index;

constexpr auto tagged_model_name = "the PIM tagged-queue model";

/// One way to see the states as levels and phases.
struct arrangement {
    bool by_length;
    std::size_t ports;
    std::size_t top;  ///< The longest length.

    [[nodiscard]] std::size_t levels() const { return by_length ? top + 1 : ports; }
    [[nodiscard]] std::size_t phases() const { return (by_length ? ports : top + 1) * ports; }
    [[nodiscard]] std::size_t level(const tagged_state& s) const {
        return by_length ? s.length : s.row;
    }
    [[nodiscard]] std::size_t phase(const tagged_state& s) const {
        return (by_length ? s.row : s.length) * ports + s.column;
    }
    [[nodiscard]] tagged_state state(std::size_t level, std::size_t phase) const {
        if (by_length) return {level, phase / ports, phase % ports};
        return {phase / ports, level, phase % ports};
    }
    /// An inversion and two products for each level.
    [[nodiscard]] double operations() const {
        constexpr double overhead = 3e4;
        return static_cast<double>(levels()) * (6 * std::pow(phases(), 3) + overhead);
    }
};

arrangement arrange(std::size_t ports, std::optional<std::size_t> buffer) {
    // Logarithmic reduction costs about as much as this many levels.
    constexpr std::size_t unlimited = 30;
    if (!buffer) return {true, ports, unlimited};
    return {*buffer + 1 >= ports, ports, *buffer};
}

qbd_level blocks_of(const arrangement& shape, std::size_t level, const tagged_moves& moves) {
    const auto n = static_cast<Index>(shape.phases());
    const Eigen::MatrixXd zero = Eigen::MatrixXd::Zero(n, n);
    qbd_level blocks{zero, zero, zero};
    for (Index from = 0; from < n; ++from) {
        moves(shape.state(level, from), [&](const tagged_state& to, double probability) {
            const std::size_t next = shape.level(to);
            Eigen::MatrixXd& block = next < level   ? blocks.down
                                     : next > level ? blocks.up
                                                    : blocks.local;
            block(from, static_cast<Index>(shape.phase(to))) += probability;
        });
    }
    return blocks;
}

series to_series(const Eigen::RowVectorXd& row) {
    return {row.data(), row.data() + row.size()};
}

tagged_steady_state solve_unlimited(const arrangement& shape, const tagged_moves& moves) {
    const infinite_qbd_solution qbd = solve_infinite_qbd(
        {blocks_of(shape, 0, moves), blocks_of(shape, 1, moves)}, blocks_of(shape, 2, moves));
    const double terms = 40 * (1 + qbd.mean_level) * std::pow(shape.phases(), 2);
    require_within_limit(tagged_model_name, terms, "terms for its length distribution", 1e10);
    tagged_steady_state result{
        {to_series(qbd.levels[0]), to_series(qbd.levels[1]), to_series(qbd.tail)},
        {qbd.levels[0].sum(), qbd.levels[1].sum()},
        qbd.residual};
    for (Eigen::RowVectorXd level = qbd.levels[2]; level.sum() > 1e-16; level = level * qbd.rate) {
        result.lengths.push_back(level.sum());
    }
    return result;
}

}  // namespace

unsigned affordable_tagged_steps(std::size_t ports, int iterations,
                                 std::optional<std::size_t> buffer) {
    const arrangement shape = arrange(ports, buffer);
    require_within_limit(tagged_model_name, static_cast<double>(ports), "ports", 48);
    const auto rounds = static_cast<double>(std::min<std::size_t>(iterations, ports));
    const double operations = shape.operations() + 22 * (rounds - 1) * std::pow(ports, 5);
    require_within_limit(tagged_model_name, operations, "operations a step", 3.4e10);
    require_within_limit(tagged_model_name,
                         static_cast<double>(shape.levels()) * (std::pow(shape.phases(), 2) + 32),
                         "matrix entries", 2e7);
    return static_cast<unsigned>(std::min(200.0, 1e12 / operations));
}

tagged_steady_state solve_tagged_chain(std::size_t ports, std::optional<std::size_t> buffer,
                                       const tagged_moves& moves) {
    const arrangement shape = arrange(ports, buffer);
    if (!buffer) return solve_unlimited(shape, moves);

    const std::size_t top = shape.levels() - 1;
    const auto kind = [&](std::size_t level) {
        return shape.by_length && level > 1 && level < top ? 2 : level;
    };
    std::vector<qbd_level> blocks(top + 1);
    for (std::size_t level = 0; level <= top; ++level) {
        if (kind(level) == level) blocks[level] = blocks_of(shape, level, moves);
    }
    const finite_qbd_solution qbd = solve_finite_qbd(
        top, [&](std::size_t level) -> const qbd_level& { return blocks[kind(level)]; });

    tagged_steady_state result{series_table(*buffer + 1, series(ports * ports)),
                               series(*buffer + 1), qbd.residual};
    for (std::size_t level = 0; level <= top; ++level) {
        for (std::size_t phase = 0; phase < shape.phases(); ++phase) {
            const tagged_state state = shape.state(level, phase);
            const double probability = qbd.levels[level](static_cast<Index>(phase));
            result.states[state.length][state.row * ports + state.column] = probability;
            result.lengths[state.length] += probability;
        }
    }
    return result;
}

}  // namespace crosspoint::analytical
