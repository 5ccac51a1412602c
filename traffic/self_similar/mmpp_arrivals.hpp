#pragma once

#include <vector>

#include <crosspoint/traffic/random_stream.hpp>

#include "traffic/packet_source.hpp"
#include "traffic/self_similar/mmpp.hpp"

namespace crosspoint::traffic {

/// Samples an MMPP exactly, at a cost of one draw for each arrival and each switch. It starts in
/// its stationary state, so the source itself needs no warm-up. A copy has the same future.
class mmpp_arrivals final : public arrival_process {
public:
    mmpp_arrivals(const mmpp& process, random_stream random);

    double next_gap() override;

private:
    struct switched_source {
        interrupted_poisson rates;
        bool on = false;
        double until_switch = 0;
    };
    double exponential();
    void hold(switched_source& source);
    void switch_next_source();
    void start_phase();

    random_stream random_;
    double poisson_rate_;
    std::vector<switched_source> sources_;
    // A phase is the time between two switches, in which the rate is constant.
    double rate_ = 0;
    double phase_left_ = 0;
};

}  // namespace crosspoint::traffic
