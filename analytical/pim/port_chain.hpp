#pragma once

#include <cstddef>

#include "analytical/backlog/distributions.hpp"
#include "analytical/backlog/split.hpp"

namespace crosspoint::analytical {

/// What is assumed of one port, and found again, in each step of the fixed point.
struct port_guess {
    series served;       ///< P(the port is matched), by its number of busy VOQs after arrivals.
    series log_weights;  ///< Of a VOQ's lengths, for backlog_split.
};

/// The VOQs of one input, or of one output, which together lose at most one cell a slot.
struct port_shape {
    /// `batch` is the distribution of the cells that they are offered in a slot.
    port_shape(std::size_t queue_count, series batch_sizes, std::size_t longest_backlog);

    std::size_t queues;
    series batch;
    std::size_t most;                   ///< The backlog at which the chain is cut.
    series_table woken;                 ///< wakings() of all the VOQs.
    std::vector<series_table> by_size;  ///< The same for each size of batch.
    series_table beside_arrival;        ///< wakings() of the others, when one VOQ gets a cell.
    series_table beside_idle;           ///< And when it does not.
};

/// For each length of a VOQ at the end of a slot: the next slot, with and without an arrival at it.
struct by_arrival {
    series arrival;
    series idle;
};

/// How likely a chooser is to pick a VOQ, which is less the longer that VOQ is.
struct pick_bias {
    series by_length;
    double mean = 0;  ///< Over the VOQs that hold cells.
};

/// The steady state of a port's backlog: a chain that rises by a batch and falls by one.
class port_chain {
public:
    /// The backlog is tilted to have `mean_length` cells per VOQ. A receiver passes the choosers'
    /// `bias`. Keeps references to `shape` and `guess`.
    port_chain(const port_shape& shape, const port_guess& guess, double mean_length,
               const pick_bias* bias);

    /// The distribution of the number of busy VOQs after the arrivals.
    [[nodiscard]] series degrees() const;
    [[nodiscard]] series lengths() const { return split_.lengths(backlogs_); }

    /// E[value[d] / d | length], where d is the port's degree with this VOQ busy.
    [[nodiscard]] by_arrival share_of(const series& value) const;

    /// What this port, as a chooser, does to its receivers.
    [[nodiscard]] pick_bias bias() const;

    /// The probability at the ends of the chain, where those are not the ends of the buffers.
    [[nodiscard]] double cut_off() const;

private:
    [[nodiscard]] series log_backlogs(const pick_bias* bias) const;
    [[nodiscard]] series steps_from(std::size_t backlog, const series_table& missed,
                                    const pick_bias* bias) const;

    const port_shape& shape_;
    const port_guess& guess_;
    backlog_split split_;
    series backlogs_;
};

}  // namespace crosspoint::analytical
