// A grant pointer goes round the inputs, skips the share e of its VOQs that it finds empty, and
// waits where it meets another. At the throughput x, pairs of pointers meet at the rate
// x² e / (1 + e) an input, and the slots that they wait are the 1 − x in which inputs idle. At e =
// 1 pointers jump at random, as the heads of saturated FIFOs do, and x = 2 − √2. That fixes the
// cost of a meeting at 1 + √2 slots, and the model takes it to be the same at every e.

#include "analytical/crossbar/islip_frame.hpp"

#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/analytical/multichannel.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "analytical/arguments.hpp"
#include "analytical/backlog/distributions.hpp"
#include "analytical/markov/root.hpp"

namespace crosspoint::analytical {

tagged::crossbar_result solve_islip_frame(int ports, double load,
                                          std::optional<std::int64_t> buffer) {
    require_at_least("ports", ports, 2);
    require_probability("load", load);
    if (buffer) require_at_least("buffer", *buffer, 1);
    if (load <= 2 - std::numbers::sqrt2) throw solver_error("no frame forms at so light a load");
    if (load == 1 && !buffer) throw unstable("a load of 1 overloads the switch");
    const double rate = load / ports;
    // A VOQ is served once in a round of so many slots.
    const auto at_visits = [&](double round) {
        const double whole = std::floor(round);
        const double further = (round - whole) * rate;
        return solve_batch_group(
            {1, buffer ? std::optional(*buffer - 1) : std::nullopt},
            sum_of_counts(binomial(static_cast<std::size_t>(whole), rate), {1 - further, further}));
    };
    const auto surplus = [&](double round) {
        const double carried = load * (buffer ? 1 - at_visits(round).loss : 1);
        const double empty = std::max(0.0, 1 - carried * round / ports);
        return 1 - (1 + std::numbers::sqrt2) * carried * carried * empty / (1 + empty) - carried;
    };
    const double longest = (buffer ? 2 : 1 - 1e-9) / rate;
    const double round = increasing_root(surplus, {0.5 * ports, 0.25 * ports, 1, longest, 1e-9});
    const channel_group_result visits = at_visits(round);
    return {.throughput = load * (1 - visits.loss),
            .delay = round * visits.delay + (round - 1) / 2,
            .loss = visits.loss,
            .busiest_queue = visits.throughput,
            .busiest_output = load * (1 - visits.loss)};
}

}  // namespace crosspoint::analytical
