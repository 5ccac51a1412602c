#include "tb/scenario/kinds.hpp"

#include <algorithm>

namespace crosspoint::tb {
namespace {

// A scenario has only names that the lists hold.
template <class Kind>
const Kind& named(const std::vector<Kind>& kinds, const std::string& name) {
    return *std::find_if(kinds.begin(), kinds.end(),
                         [&](const Kind& kind) { return kind.name == name; });
}

}  // namespace

const fabric_kind& fabric_of(const scenario& subject) {
    return named(fabric_kinds(), subject.text("fabric"));
}

std::string reason_for_declining(const scenario& subject, const std::string& key_name) {
    for (const fabric_kind& kind : fabric_kinds()) {
        if (!subject.is("fabric", kind.name) && !subject.is("element", kind.name)) continue;
        for (const auto& [names, reason] : kind.declines) {
            if (std::find(names.begin(), names.end(), key_name) != names.end()) return reason;
        }
    }
    return {};
}

const traffic_kind& traffic_of(const scenario& subject) {
    return named(traffic_kinds(), subject.text("traffic"));
}

}  // namespace crosspoint::tb
