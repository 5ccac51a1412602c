#include "tb/registry.hpp"

#include <algorithm>

#include "tb/fabrics/input_queued.hpp"
#include "tb/fabrics/load_balanced.hpp"
#include "tb/fabrics/output_queued.hpp"
#include "tb/fabrics/unslotted.hpp"
#include "tb/sources/packet_traffic.hpp"
#include "tb/sources/self_similar_traffic.hpp"
#include "tb/sources/slotted_traffic.hpp"
#include "tb/sources/trace_traffic.hpp"

namespace crosspoint::tb {
namespace {

// A scenario has only names that the lists hold.
template <class Kind>
const Kind& named(const std::vector<Kind>& kinds, const std::string& name) {
    return *std::find_if(kinds.begin(), kinds.end(),
                         [&](const Kind& kind) { return kind.name == name; });
}

}  // namespace

// clang-format off
const std::vector<fabric_kind>& fabric_kinds() {
    static const std::vector<fabric_kind> kinds = {
        voq_fabric(),
        fifo_fabric(),
        output_fabric(),
        bifurcated_fabric(),
        mctg_fabric(),
        load_balanced_fabric(),
        unslotted_fabric(),
    };
    return kinds;
}

const std::vector<traffic_kind>& traffic_kinds() {
    static const std::vector<traffic_kind> kinds = {
        bernoulli_traffic(),
        saturated_traffic(),
        packets_traffic(),
        periodic_traffic(),
        poisson_traffic(),
        self_similar_traffic(),
        trace_traffic(),
    };
    return kinds;
}
// clang-format on

const fabric_kind& fabric_of(const scenario& subject) {
    return named(fabric_kinds(), subject.text("fabric"));
}

const traffic_kind& traffic_of(const scenario& subject) {
    return named(traffic_kinds(), subject.text("traffic"));
}

}  // namespace crosspoint::tb
