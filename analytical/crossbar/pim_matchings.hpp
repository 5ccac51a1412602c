#pragma once

#include <crosspoint/analytical/crossbar.hpp>
#include <cstdint>
#include <map>
#include <vector>

namespace crosspoint::analytical {

struct voq_ports {
    int input;
    int output;
};

/// Bit v stands for VOQ v of a list of at most 32.
using voq_set = std::uint32_t;
using voq_set_distribution = std::map<voq_set, double>;

/// Every matching that PIM can reach from a set of requests, with its probability, by enumeration.
class pim_matchings {
public:
    pim_matchings(const pim_crossbar& crossbar, const std::vector<voq_ports>& voqs);

    /// The reference stays valid for the life of this object.
    const voq_set_distribution& of(voq_set requests);

private:
    [[nodiscard]] voq_set_distribution iterate(voq_set requests,
                                               const voq_set_distribution& matchings) const;

    int iterations_;
    std::vector<voq_set> choosers_;   ///< The VOQs of each port that picks first.
    std::vector<voq_set> acceptors_;  ///< The VOQs of each port on the other side.
    std::map<voq_set, voq_set_distribution> known_;
};

}  // namespace crosspoint::analytical
