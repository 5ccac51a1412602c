#pragma once

/// The VOQs of one output, solved in one of three ways.
///
/// Over a period the level after reading obeys L′ = (min(L + a, b) − 1)⁺, where a inputs send. The
/// order of the inputs is not in it, so the VOQs of all central stages share one steady state; the
/// order decides only who is lost and how long the others wait.
///
/// A packet that has lost a cell keeps the VOQ full for as long as it lasts, so it loses another
/// exactly when an input ahead of it sends. Counting each broken packet at its last loss therefore
/// needs no further state.

#include <crosspoint/analytical/load_balanced.hpp>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace crosspoint::analytical {

struct output_traffic {
    const std::vector<packet_input>& inputs;
    std::size_t output;
    std::vector<double> rates;  ///< Cells per slot from each input to this output.
    std::optional<std::int64_t> buffer;
    std::vector<std::size_t> senders{};  ///< The inputs whose rate is above zero.

    [[nodiscard]] std::size_t ports() const { return inputs.size(); }
};

/// A sender's turn to write to a VOQ.
struct write_turn {
    std::size_t position;
    std::size_t sender;  ///< An index of output_traffic::senders.
};

/// By central stage, the turns in the order of their positions.
using write_orders = std::vector<std::vector<write_turn>>;

struct output_solution {
    std::vector<std::vector<path_figures>> paths;  ///< [order given][turn]
    double residual = 0;
};

/// A solution whose cost is known before it is begun.
struct output_plan {
    double operations = 0;  ///< Roughly, multiplications.
    double bytes = 0;
    std::function<output_solution(const write_orders&)> solve;
};

/// Assumes that no packet outlasts a period, so that the periods' arrivals are independent.
output_plan plan_independent(const output_traffic& traffic, std::size_t orders);

/// Assumes identical inputs with one packet length.
output_plan plan_lumped(const output_traffic& traffic);

output_plan plan_kronecker(const output_traffic& traffic);

/// The buffer that a chain needs to model: smaller than the real one if that is never filled.
struct modelled_buffer {
    modelled_buffer(const output_traffic& traffic, double level_decay);

    double cells = 1;
    bool loses = false;  ///< Whether cells that overflow it are really lost.
};

/// What becomes of the cells of one path, as probabilities per period.
struct path_tally {
    double lost = 0;
    double last_lost = 0;  ///< Lost, with no later loss of the same packet in this VOQ.
    double accepted = 0;
    double found = 0;  ///< Accepted, times the cells found in the VOQ.

    /// Adds cells that find `cells` in a VOQ that holds `buffer`.
    void add(double probability, std::size_t cells, std::size_t buffer) {
        if (cells >= buffer) {
            lost += probability;
        } else {
            accepted += probability;
            found += probability * static_cast<double>(cells);
        }
    }

    [[nodiscard]] path_figures figures(const output_traffic& traffic, std::size_t input,
                                       std::size_t position, bool loses) const;
};

}  // namespace crosspoint::analytical
