// The fixed points around the tagged-queue chain: what it assumes of the rivals must be what it
// finds for the tagged VOQ.

#include <algorithm>
#include <cmath>
#include <utility>

#include "analytical/markov/fixed_point.hpp"
#include "analytical/pim/models.hpp"
#include "analytical/pim/tagged_slot.hpp"

namespace crosspoint::analytical {
namespace {

// From the distributions of an input's other busy VOQs: when it has a cell for j, and when not.
rival_behaviour behaviour_of(const series& beside_busy, const series& beside_empty, double empty) {
    const std::size_t ports = beside_busy.size();
    rival_behaviour rivals{series(ports + 1), series(ports + 1), series(ports + 1)};
    for (std::size_t n = 1; n <= ports; ++n) {
        for (std::size_t others = 0; others < ports; ++others) {
            const series in_play = hypergeometric(ports - 1, others, n - 1);
            for (std::size_t k = 0; k < n; ++k) {
                rivals.picks_j[n] += beside_busy[others] * in_play[k] / static_cast<double>(k + 1);
            }
            rivals.idle_but_j[n] += beside_empty[others] * in_play[0];
        }
        rivals.picks_j[n] = std::min(1.0, rivals.picks_j[n]);
        rivals.idle_but_j[n] = std::min(1.0, rivals.idle_but_j[n]);
        rivals.idle[n] = empty * rivals.idle_but_j[n];
    }
    return rivals;
}

/// The paper's model. Its unknowns are P(busy) = 1 − π₀ and P(one cell | busy).
///
/// It forgets the rivals while the tagged VOQ is empty, and draws them afresh at the next arrival.
/// That jump would break the QBD in the row rivals, so it is spelled out over states of length 0
/// that take no time: down to (0, 0, 0), the real empty state, then up through (0, row, 1).
class paper_chain {
public:
    paper_chain(const tagged_slot& slot, int iterations, const series& unknowns)
        : slot_(slot),
          empty_(1 - unknowns[0]),
          single_(unknowns[1]),
          restart_(slot.ports, series(slot.ports)) {
        const series row = binomial(slot.ports - 1, unknowns[0]);
        outcomes_ = tagged_outcomes(behaviour_of(row, row, empty_), iterations, true);

        const double busy = 1 - (1 - slot.arrival) * empty_;
        const series column = binomial(slot.ports - 1, busy);
        const emptying empties{
            single_, (slot.arrival * empty_ + (1 - slot.arrival) * single_ * unknowns[0]) / busy};
        for (std::size_t r = 0; r < slot.ports; ++r) {
            for (std::size_t c = 0; c < slot.ports; ++c) {
                depart({1, r, c}, outcomes_, empties, slot.arrival * row[r] * column[c],
                       [&](const tagged_state& to, double probability) {
                           if (to.length > 0) restart_[to.row][to.column] += probability;
                       });
            }
        }
        from_row_.resize(slot.ports + 1);
        for (std::size_t r = slot.ports; r-- > 0;)
            from_row_[r] = from_row_[r + 1] + total(restart_[r]);
    }

    static series start(const tagged_slot&, double busy) { return {busy, 1 - busy}; }

    void moves(const tagged_state& from, const move_sink& sink) const {
        if (from.length == 0) return restart(from, sink);
        const move_sink forgetting = [&](const tagged_state& to, double probability) {
            sink({to.length, to.row, to.length == 0 ? 0 : to.column}, probability);
        };
        slot_.arrive(from, [&](const contest& next, double probability) {
            depart(next.state, outcomes_, empties(next), probability, forgetting);
        });
    }

    [[nodiscard]] series conclude(tagged_steady_state& steady) const {
        steady.lengths[0] = steady.states[0][0];
        steady.lengths = normalised(std::move(steady.lengths));
        const double busy =
            std::min(1.0, total({steady.lengths.begin() + 1, steady.lengths.end()}));
        return {busy, std::min(1.0, steady.lengths[1] / busy)};
    }

private:
    void restart(const tagged_state& from, const move_sink& sink) const {
        const std::size_t row = from.row;
        if (row == 0 && from.column == 0) return sink({0, 0, 1}, from_row_[0]);
        if (from.column != 1 || from_row_[row] == 0)
            return sink({0, row - std::min<std::size_t>(row, 1), 0}, 1);
        for (std::size_t column = 0; column < slot_.ports; ++column) {
            sink({1, row, column}, restart_[row][column] / from_row_[row]);
        }
        if (row + 1 < slot_.ports) sink({0, row + 1, 1}, from_row_[row + 1] / from_row_[row]);
    }

    // A fresh rival holds one cell. An older one does if it did, and has not just got another.
    [[nodiscard]] emptying empties(const contest& next) const;

    tagged_slot slot_;
    double empty_;
    double single_;
    outcome_table outcomes_;
    series_table restart_;  ///< From the empty state to (1, row, column).
    series from_row_;       ///< The sum of restart_ over this row and those above.
};

emptying paper_chain::empties(const contest& next) const {
    const auto among = [](std::size_t rivals, std::size_t fresh, double single) {
        return rivals == 0
                   ? 0
                   : (static_cast<double>(fresh) + static_cast<double>(rivals - fresh) * single) /
                         static_cast<double>(rivals);
    };
    const double quiet = 1 - slot_.arrival * static_cast<double>(slot_.ports - next.state.row);
    const bool may_grow = !next.tagged_arrival && next.fresh_row == 0 && quiet > 0;
    const double unchanged = may_grow ? std::max(0.0, 1 - slot_.arrival / quiet) : 1;
    return {among(next.state.row, next.fresh_row, single_ * unchanged),
            among(next.state.column, next.fresh_column, single_ * (1 - slot_.arrival))};
}

/// The refined model. Its unknowns are measures on the tagged VOQ's rivals after the arrivals.
class refined_chain {
public:
    /// Each has N entries, by row rivals or by column rivals.
    enum part : std::size_t {
        row_empty,
        row_single,
        row_longer,
        column_single,
        column_longer,
        parts
    };

    refined_chain(const tagged_slot& slot, int iterations, const series& unknowns) : slot_(slot) {
        const auto get = [&](part which) {
            const auto first = unknowns.begin() + static_cast<std::ptrdiff_t>(which * slot.ports);
            return series(first, first + static_cast<std::ptrdiff_t>(slot.ports));
        };
        series beside_busy = get(row_single);
        for (std::size_t k = 0; k < slot.ports; ++k)
            beside_busy[k] += unknowns[row_longer * slot.ports + k];
        const rival_behaviour rivals =
            behaviour_of(normalised(beside_busy), normalised(get(row_empty)),
                         std::min(1.0, total(get(row_empty))));
        when_busy_ = tagged_outcomes(rivals, iterations, true);
        when_empty_ = tagged_outcomes(rivals, iterations, false);
        row_ = singles(get(row_single), get(row_longer));
        column_ = singles(get(column_single), get(column_longer));
    }

    static series start(const tagged_slot& slot, double busy) {
        const double single = busy * (1 - busy);
        series unknowns;
        for (const double weight : {1 - busy, single, busy - single, single, busy - single}) {
            for (const double share : binomial(slot.ports - 1, busy))
                unknowns.push_back(weight * share);
        }
        return unknowns;
    }

    void moves(const tagged_state& from, const move_sink& sink) const {
        slot_.arrive(from, [&](const contest& next, double probability) {
            const std::size_t busy = next.state.length > 0 ? 1 : 0;
            depart(next.state, busy != 0 ? when_busy_ : when_empty_,
                   {row_[next.state.row + busy], column_[next.state.column + busy]}, probability,
                   sink);
        });
    }

    [[nodiscard]] series conclude(const tagged_steady_state& steady) const {
        const std::size_t n = slot_.ports;
        series unknowns(parts * n);
        for (std::size_t length = 0; length < steady.states.size(); ++length) {
            for (std::size_t phase = 0; phase < n * n; ++phase) {
                slot_.arrive(
                    {length, phase / n, phase % n}, [&](const contest& next, double probability) {
                        const double mass = probability * steady.states[length][phase];
                        const std::size_t kind = std::min<std::size_t>(next.state.length, 2);
                        unknowns[(row_empty + kind) * n + next.state.row] += mass;
                        if (kind > 0)
                            unknowns[(column_single + kind - 1) * n + next.state.column] += mass;
                    });
            }
        }
        return unknowns;
    }

private:
    // P(a busy VOQ holds one cell), by the number of busy VOQs at its port. Counts too rare to
    // tell take the share over all counts.
    static series singles(const series& single, const series& longer) {
        constexpr double offset = 1e-12;
        const double usual = total(single) / (total(single) + total(longer) + 1e-300);
        series share{0};
        for (std::size_t k = 0; k < single.size(); ++k) {
            share.push_back((single[k] + offset * usual) / (single[k] + longer[k] + offset));
        }
        return share;
    }

    tagged_slot slot_;
    outcome_table when_busy_;
    outcome_table when_empty_;
    series row_;
    series column_;
};

template <class Chain>
input_queue_result solve_with(const pim_switch& fabric, const tagged_slot& slot, double busy,
                              unsigned most_steps) {
    tagged_steady_state steady;
    const vector_map map = [&](const series& unknowns) {
        const Chain chain(slot, fabric.crossbar.iterations, unknowns);
        steady = solve_tagged_chain(
            slot.ports, slot.buffer,
            [&](const auto& from, const auto& sink) { chain.moves(from, sink); });
        return chain.conclude(steady);
    };
    const fixed_point_solution solution =
        solve_fixed_point(map, Chain::start(slot, busy),
                          {.tolerance = 1e-6 * std::min(1.0, 10 * fabric.load),
                           .most_steps = most_steps,
                           .lower = 0,
                           .upper = 1});
    const double loss = slot.buffer ? steady.lengths.back() : 0;
    input_queue_result result =
        summarise_queue(std::move(steady.lengths), fabric.load, fabric.crossbar.outputs, loss);
    result.residual = std::max(solution.residual, steady.residual);
    return result;
}

}  // namespace

input_queue_result solve_tagged_queue(const pim_switch& fabric, double saturation, bool refined) {
    const tagged_slot slot{static_cast<std::size_t>(fabric.crossbar.inputs),
                           fabric.load / fabric.crossbar.outputs, fabric.buffer};
    const unsigned steps =
        affordable_tagged_steps(slot.ports, fabric.crossbar.iterations, slot.buffer);
    const double length = rough_mean_length(fabric, saturation, slot.buffer.value_or(1000));
    const double busy = (length + slot.arrival) / (1 + length);
    return refined ? solve_with<refined_chain>(fabric, slot, busy, steps)
                   : solve_with<paper_chain>(fabric, slot, busy, steps);
}

}  // namespace crosspoint::analytical
