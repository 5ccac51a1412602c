#pragma once

#include <crosspoint/rtl_models/packet.hpp>
#include <crosspoint/tb/run.hpp>

#include <optional>

#include "tb/measure/occupancy.hpp"
#include "tb/measure/packet_log.hpp"

namespace crosspoint::tb {

/// What an unslotted run records only for a trace, or on request: the occupancy of each port, from
/// a packet's arrival to the end of its transfer, and the log. Events come in time order.
class packet_details {
public:
    static bool are_wanted(const scenario& subject, const run_options& options);
    packet_details(const scenario& subject, const run_options& options);

    void offered(const rtl::packet& arrival);
    void dropped(const rtl::packet& lost);
    void departed(const rtl::packet_transfer& done);
    void restart(rtl::tick now);
    void finish(rtl::tick now, result& measured);

private:
    [[nodiscard]] packet_log::row row_for(const rtl::packet& which) const;

    port_occupancy held_;
    bool shows_occupancy_;
    std::optional<packet_log> log_;
    double mean_bytes_;
};

}  // namespace crosspoint::tb
