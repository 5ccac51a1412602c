#pragma once

#include <cstddef>
#include <limits>
#include <vector>

#include "analytical/backlog/distributions.hpp"

namespace crosspoint::analytical {

/// The variance, for each slot of a long time, of the cells that one input sends to one output. The
/// input has `load`, in geometric packets of mean `length`, and `share` of them are for the output.
double flow_variance(double load, double share, double length);

/// One output queue on its own, fed by on-off inputs, which admits cells by its own length alone.
///
/// It is a Markov chain on the length and the number of inputs that send. Far from both of its ends
/// the law of the length is geometric, so a long queue costs no more than a short one.
class lone_queue {
public:
    struct flow {
        double inputs = 1;  ///< That are alike.
        double rate = 0;
        double variance = 0;
    };

    /// What a pool does to a cell that would wait behind x others. Lengths need not be whole.
    struct admission {
        double blocked = 0;  ///< The share that it refuses, whatever x is.
        double cap = std::numeric_limits<double>::infinity();  ///< It refuses all from here on,
        double softness = 0;  ///< and below that the share exp((x − cap) / softness).
        double limit = std::numeric_limits<double>::infinity();  ///< The queue's own.
    };

    struct losses {
        double rate = 0;   ///< Cells a slot.
        double climb = 0;  ///< That times how far above its mean the queue is when it loses them.
    };

    struct moments {
        double mean = 0;
        double variance = 0;
        double third = 0;  ///< The third central moment.
        double busy = 0;   ///< The probability that it ends a slot with cells.
        double idle = 0;   ///< The probability that the output sends nothing.
        losses to_pool{};
        losses to_limit{};
    };

    /// There are at least two inputs, since one alone makes no queue.
    explicit lone_queue(std::vector<flow> flows);

    [[nodiscard]] moments under(const admission& rule) const;

    /// θ, where the probability of a length x falls as exp(−θ x) if the share `kept` of the cells
    /// is admitted. It is negative under overload.
    [[nodiscard]] double decay(double kept = 1) const { return decay_by_level(kept) / cells_; }

private:
    struct level;
    [[nodiscard]] double decay_by_level(double kept) const;
    [[nodiscard]] std::vector<level> levels_under(const admission& rule) const;
    template <class Visit>
    void each_batch(const std::vector<level>& levels, std::size_t from, const Visit& visit) const;
    void weigh(std::vector<level>& levels) const;

    std::vector<flow> flows_;  ///< With their bursts shortened by `cells_`.
    double load_ = 0;
    double cells_ = 1;      ///< In one level of the chain.
    double bursts_ = 1;     ///< The variance of the chain's arrivals, over that of single cells.
    series_table senders_;  ///< By the phase, the law of the next slot's arrivals.
};

}  // namespace crosspoint::analytical
