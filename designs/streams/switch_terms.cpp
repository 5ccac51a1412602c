#include "designs/streams/switch_terms.hpp"

#include <numeric>

namespace crosspoint::designs {

switch_property_set switch_terms::properties() const {
    switch_property_set all = promises;
    all[index_of(switch_property::delivered_once)] = true;
    all[index_of(switch_property::data_intact)] = data_bits > 0 || has_out_last;
    all[index_of(switch_property::right_output)] = data_bits > 0 || has_out_valid;
    all[index_of(switch_property::flow_order)] = data_bits > 0;
    all[index_of(switch_property::output_stable)] = has_out_valid && has_out_ready;
    all[index_of(switch_property::deadlock_free)] = true;
    return all;
}

std::uint64_t switch_terms::loose_max_wait() const {
    const std::uint64_t shares =
        weights.empty() ? inputs : std::accumulate(weights.begin(), weights.end(), 0U);
    return 1024 + 32 * shares;
}

}  // namespace crosspoint::designs
