#include "analytical/crossbar/throttled_flows.hpp"

#include <crosspoint/analytical/errors.hpp>

#include <algorithm>
#include <cmath>

namespace crosspoint::analytical {
namespace {

// Erlang's probability of waiting, at a load for each server.
double chance_to_wait(int servers, double load) {
    double blocked = 1;
    for (int each = 1; each <= servers; ++each)
        blocked = servers * load * blocked / (each + servers * load * blocked);
    return blocked / (1 - load * (1 - blocked));
}

// Of the two-state chain with the flow's rate and variance: the correlation of neighbouring slots.
double memory_of(const bursty_flow& flow) {
    const double single = flow.rate * (1 - flow.rate);
    return std::max(0.0, (flow.variance - single) / (flow.variance + single));
}

}  // namespace

double paced_delay(double delay, double cell_delay, double load, double pace) {
    if (pace >= 1 || delay <= cell_delay) return delay;
    const auto fewer = static_cast<int>(1 / pace);
    const double waits =
        std::lerp(chance_to_wait(fewer, load), chance_to_wait(fewer + 1, load), 1 / pace - fewer);
    return cell_delay + (delay - cell_delay) * waits / load;
}

// A burst pauses after every `credits` cells. Cells that come close by chance wait as for a fixed
// service time, if they do so for as many cells in a row as there are credits.
double wait_for_credits(const bursty_flow& flow, unsigned credits, unsigned round_trip) {
    if (credits >= round_trip) return 0;
    const double pace = 1.0 * credits / round_trip;
    if (flow.rate >= pace) throw unstable("a flow is faster than its credits");
    const double memory = memory_of(flow);
    const double outlasts = std::pow(memory, credits);
    const double in_bursts = (round_trip - credits) * outlasts / (1 - outlasts);
    const double by_chance = (1 - pace) * flow.rate / (2 * pace * pace) *
                             std::pow(std::lerp(flow.rate / pace, 1.0, memory), credits - 1);
    return (in_bursts + by_chance) / (1 - flow.rate / pace);
}

double share_behind(double places, double busy, double held) {
    return held > busy ? std::pow(1 - busy / held, places) : 0;
}

double wait_for_copying(const bursty_flow& input, unsigned fanout) {
    const double load = input.rate * fanout;
    if (load >= 1) throw unstable("an input makes more copies than it can send");
    const double memory = memory_of(input);
    return (fanout - 1) * (1 + memory) / (2 * (1 - memory) * (1 - load));
}

// After Hayes, Breault and Mehmet-Ali. Each copy of a head waits as at an output queue that the
// other inputs feed, independently of the others unless it has the same rivals. The longest of
// those waits makes the service time of a Geo/G/1 queue. A wait is none, or else geometric.
split_fifo_result solve_split_fifo(unsigned ports, unsigned fanout, double load) {
    const double copies = load * fanout;
    if (copies >= 1) throw unstable("the copies overload the outputs");
    const double rivals = copies * (ports - 1) / ports;
    const double wait = rivals / (2 * (1 - rivals));
    if (!(wait > 0)) return {0, load};
    // A copy passes at once if it is drawn from among the heads that it finds. They are twice its
    // wait on average, and their number is taken as geometric.
    const double found = 2 * wait;
    const double waits = 1 - std::log1p(found) / found;
    const double ratio = std::max(0.0, 1 - waits / wait);
    const double independent = 1 + (fanout - 1.0) * (ports - fanout) / (ports - 1);
    double service = 1;
    double pairs = 0;  // E[S (S − 1)]
    double longer = waits;
    for (int slots = 1; longer > 1e-12; ++slots, longer *= ratio) {
        const double any = -std::expm1(independent * std::log1p(-longer));
        service += any;
        pairs += 2 * slots * any;
    }
    if (load * service >= 1) throw unstable("the heads block the FIFOs");
    return {wait + load * pairs / (2 * (1 - load * service)), load * service};
}

}  // namespace crosspoint::analytical
