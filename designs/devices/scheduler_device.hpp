#pragma once

#include <crosspoint/rtl_models/scheduler.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include "designs/contract.hpp"
#include "designs/devices/device.hpp"
#include "designs/devices/vcd.hpp"

namespace crosspoint::designs {

/// A C++ scheduler on the bench. One that reads the queues is told how long each request has
/// waited, and a length from 1 to 4 that is drawn when the request rises.
class scheduler_device final : public device {
public:
    scheduler_device(std::unique_ptr<rtl::scheduler> at_reset, contract terms, std::uint64_t seed);

    void power_up() override;
    void reset() override;
    const answer& step(const requester_set& request, bool stall, bool pause) override;
    void record(std::ostream* out) override;

private:
    void present(const requester_set& request);
    void sample(bool in_reset);

    std::unique_ptr<rtl::scheduler> at_reset_, running_;
    contract terms_;
    traffic::random_stream first_lengths_, lengths_;
    rtl::request_matrix requests_;
    rtl::matching chosen_;
    requester_set request_;
    answer answer_;
    std::int64_t cycle_ = 0;
    std::optional<vcd_writer> vcd_;
};

}  // namespace crosspoint::designs
