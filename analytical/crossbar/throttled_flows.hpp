#pragma once

/// Approximate mean delays of crossbars whose inputs cannot pass a flow on as fast as it comes:
/// for want of credits, or because each cell has to be copied. Arrivals are single cells or
/// geometric packets. docs/theory/ derives them. No constant is fitted.

namespace crosspoint::analytical {

/// A flow from one input to one output, or all the cells of one input.
struct bursty_flow {
    double rate = 0;
    double variance = 0;  ///< Of its cells, for each slot of a long time.
};

/// The share of an output's `delay` that is left when each flow reaches it at `pace` cells a slot
/// at most. Packets then overlap without waiting, as at 1 / pace servers. The part of the delay
/// that single cells would have too, `cell_delay`, stays.
double paced_delay(double delay, double cell_delay, double load, double pace);

/// The wait of a flow that has no rival, at a crosspoint whose `credits` each come back after
/// `round_trip` slots. Throws `unstable` if the flow is faster than that.
double wait_for_credits(const bursty_flow& flow, unsigned credits, unsigned round_trip);

/// The share of a flow's cells that are behind the first `places` of it, if it holds cells in the
/// share `busy` of the slots, `held` on average, and their number is geometric.
double share_behind(double places, double busy, double held);

/// The wait of a copy at an input that sends one a slot, and makes `fanout` of each cell. Exact.
/// Throws `unstable`.
double wait_for_copying(const bursty_flow& input, unsigned fanout);

/// The delay of a copy in a FIFO switch with fan-out splitting, under uniform Bernoulli traffic,
/// and the share of slots in which a FIFO has a head. Throws `unstable`.
struct split_fifo_result {
    double delay = 0;
    double busy = 0;
};
split_fifo_result solve_split_fifo(unsigned ports, unsigned fanout, double load);

}  // namespace crosspoint::analytical
