// The one place that lists the fabrics and the kinds of traffic.

#include "tb/fabrics/buffered_crossbar.hpp"
#include "tb/fabrics/input_queued.hpp"
#include "tb/fabrics/load_balanced.hpp"
#include "tb/fabrics/output_queued.hpp"
#include "tb/fabrics/rtl_switch.hpp"
#include "tb/fabrics/shared.hpp"
#include "tb/fabrics/staged.hpp"
#include "tb/fabrics/unslotted.hpp"
#include "tb/scenario/kinds.hpp"
#include "tb/sources/batch_traffic.hpp"
#include "tb/sources/packet_traffic.hpp"
#include "tb/sources/self_similar_traffic.hpp"
#include "tb/sources/slotted_traffic.hpp"
#include "tb/sources/trace_traffic.hpp"

namespace crosspoint::tb {

// clang-format off
const std::vector<fabric_kind>& fabric_kinds() {
    // A line between stages carries one cell a slot, which leaves out groups of channels.
    static const std::vector<fabric_kind> elements = {
        output_fabric(),
        shared_fabric(),
        voq_fabric(),
        fifo_fabric(),
        bifurcated_fabric(),
        load_balanced_fabric(),
        buffered_crossbar_fabric(),
    };
    static const std::vector<fabric_kind> kinds = {
        voq_fabric(),
        fifo_fabric(),
        output_fabric(),
        bifurcated_fabric(),
        mctg_fabric(),
        load_balanced_fabric(),
        unslotted_fabric(),
        shared_fabric(),
        rtl_fabric(),
        buffered_crossbar_fabric(),
        butterfly_fabric(elements),
        clos_fabric(elements),
    };
    return kinds;
}

const std::vector<traffic_kind>& traffic_kinds() {
    static const std::vector<traffic_kind> kinds = {
        bernoulli_traffic(),
        saturated_traffic(),
        packets_traffic(),
        periodic_traffic(),
        batch_traffic(),
        poisson_traffic(),
        self_similar_traffic(),
        trace_traffic(),
    };
    return kinds;
}
// clang-format on

}  // namespace crosspoint::tb
