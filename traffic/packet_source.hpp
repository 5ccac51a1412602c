#pragma once

#include <cstdint>
#include <optional>
#include <span>

// Traffic in continuous time. The unit of time is the transfer of a packet of mean length at line
// rate, so a rate of one packet per unit fills a line.
namespace crosspoint::traffic {

/// A packet that is wholly available at its input from `time` on.
struct packet_arrival {
    double time = 0;
    double length = 1;  ///< Its transfer time at line rate; not negative.
    std::uint32_t input = 0;
    std::uint32_t output = 0;
};

/// The packets offered to all inputs of a switch, merged in time order, so that a recording can be
/// streamed. Times start at 0 or later and never decrease; equal times are allowed.
class packet_source {
public:
    virtual ~packet_source() = default;

    /// The next packet, or nothing once a recording has ended.
    virtual std::optional<packet_arrival> next() = 0;

    /// Fills `packets` with the next ones, as far as there are any, and returns their number.
    virtual std::size_t read(std::span<packet_arrival> packets) {
        for (std::size_t count = 0; count < packets.size(); ++count) {
            const std::optional<packet_arrival> packet = next();
            if (!packet) return count;
            packets[count] = *packet;
        }
        return packets.size();
    }
};

/// When packets reach one input. Lengths and destinations are drawn independently of it.
class arrival_process {
public:
    virtual ~arrival_process() = default;

    /// Time from the previous arrival (at first, from 0) to the next; infinite if none will come.
    virtual double next_gap() = 0;
    /// The next gaps, in order.
    virtual void draw_gaps(std::span<double> gaps) {
        for (double& gap : gaps) gap = next_gap();
    }
};

}  // namespace crosspoint::traffic
