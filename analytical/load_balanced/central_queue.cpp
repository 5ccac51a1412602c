#include "analytical/load_balanced/central_queue.hpp"

#include <algorithm>
#include <cmath>

namespace crosspoint::analytical {

modelled_buffer::modelled_buffer(const output_traffic& traffic, double level_decay) {
    // A queue builds only when two inputs send in one period.
    const auto senders = std::count_if(traffic.rates.begin(), traffic.rates.end(),
                                       [](double rate) { return rate > 1e-60; });
    if (senders < 2) return;
    const auto level_with = [&](double tail) {
        return std::ceil(-std::log(tail) / level_decay) + 2;
    };
    loses = traffic.buffer && static_cast<double>(*traffic.buffer) <= level_with(1e-120);
    // Without loss only the mean delay is wanted, which a far shorter tail decides.
    cells = loses ? static_cast<double>(*traffic.buffer) : level_with(1e-14);
}

path_figures path_tally::figures(const output_traffic& traffic, std::size_t input,
                                 std::size_t position, bool loses) const {
    const double offered = lost + accepted;
    if (offered == 0) return {};
    const auto period = static_cast<double>(traffic.ports());
    // On a path that loses all but a rounding error, a cell that does get in takes the last place.
    const double waiting = accepted > 1e-12 * offered
                               ? found / accepted
                               : static_cast<double>(traffic.buffer.value_or(1) - 1);
    path_figures result{.delay = period - static_cast<double>(position) + period * waiting};
    if (loses) {
        const double packets = period * offered * traffic.inputs[input].end[traffic.output];
        result.loss = lost / offered;
        result.packet_loss = last_lost / packets;
    }
    return result;
}

}  // namespace crosspoint::analytical
