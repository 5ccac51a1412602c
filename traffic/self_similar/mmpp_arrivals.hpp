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

    /// The number of arrivals in the next unit of time.
    unsigned next_count() {
        if (phase_left_ <= 1 || mass_left_ <= rate_) return count_slowly();
        phase_left_ -= 1;
        mass_left_ -= rate_;
        return 0;
    }

    /// Keeps which sources are on, and draws all that lies ahead anew, depending on `salt`.
    void branch(std::uint64_t salt);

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
    void draw_future();
    bool advance(double& time, double limit);
    unsigned count_slowly();

    random_stream random_;
    double poisson_rate_;
    std::vector<switched_source> sources_;
    // A phase is the time between two switches, in which the rate is constant.
    double rate_ = 0;
    double phase_left_ = 0;
    // The next arrival comes when the integral of the rate has used up this unit exponential.
    double mass_left_ = 0;
};

}  // namespace crosspoint::traffic
