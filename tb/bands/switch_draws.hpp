#pragma once

/// The random scenarios on which `switch_models` are measured, each with the length of its run.

#include <crosspoint/tb/result.hpp>
#include <crosspoint/tb/scenario.hpp>
#include <crosspoint/traffic/random_stream.hpp>

namespace crosspoint::tb::switch_draws {

/// What the draws span. A scenario outside has no band.
inline constexpr interval ports{4, 64};
inline constexpr interval line_load{0.15, 0.97};
inline constexpr interval packet_length{1, 20};
inline constexpr interval hotspot{1.5, 4};
inline constexpr interval unbalance{0.3, 0.7};
inline constexpr interval alpha{0.125, 8};
inline constexpr double least_pool_packets = 3;
inline constexpr interval credits{1, 8};
inline constexpr interval round_trip{1, 8};
inline constexpr interval fanout{2, 8};
inline constexpr interval radix{2, 8};
inline constexpr interval stage_buffer{2, 64};

/// Most of them lose enough cells to measure.
settings pool(traffic::random_stream& stream);
settings crosspoints(traffic::random_stream& stream);
settings copying_voq(traffic::random_stream& stream);
settings splitting_fifo(traffic::random_stream& stream);
settings packet_stages(traffic::random_stream& stream);
settings crossbar_stages(traffic::random_stream& stream);

}  // namespace crosspoint::tb::switch_draws
