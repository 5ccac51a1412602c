#pragma once

/// The random scenarios on which the sampled models are measured, each with the length of its run.

#include <crosspoint/tb/result.hpp>
#include <crosspoint/tb/scenario.hpp>
#include <crosspoint/traffic/random_stream.hpp>

namespace crosspoint::tb::sample_draws {

/// What the draws span. A scenario outside has no band.
inline constexpr interval ports{4, 64};
inline constexpr interval busiest_load{0.1, 0.97};
inline constexpr interval hotspot{1.5, 3};
inline constexpr interval unbalance{0.35, 0.65};
inline constexpr interval packet_length{1, 20};
inline constexpr interval buffer{3, 300};
/// Of `frame`.
inline constexpr interval frame_ports{4, 32};
inline constexpr interval frame_load{0.64, 0.92};
/// Of self-similar traffic, which always has 4 on-off sources.
inline constexpr interval line_load{0.15, 0.93};
inline constexpr interval hurst{0.75, 0.88};
inline constexpr interval correlation{0.4, 0.6};
inline constexpr interval time_scales{2, 4};

settings pim(traffic::random_stream& stream);
/// `islip` and `drrm`.
settings round_robin(traffic::random_stream& stream);
settings wavefront(traffic::random_stream& stream);
/// `ilqf` and `iocf`.
settings weighted(traffic::random_stream& stream);
/// The four maximum matchings.
settings maximum(traffic::random_stream& stream);
settings fifo(traffic::random_stream& stream);
settings bifurcated(traffic::random_stream& stream);
/// Any of the above but `bifurcated`, with a speedup of 1.5 to 3.
settings sped_up(traffic::random_stream& stream);
/// Any of the VOQ switches, with a latency of 1 to 4.
settings pipelined(traffic::random_stream& stream);
/// Poisson packets of any of several length distributions.
settings unslotted(traffic::random_stream& stream);
/// `islip` and `drrm` with one iteration, under heavy uniform single cells.
settings frame(traffic::random_stream& stream);

/// The rest have self-similar traffic. This one draws `output`, `mctg` and `load-balanced`.
settings modulated_outputs(traffic::random_stream& stream);
/// With a speedup of 2 or 3.
settings modulated_sped_up(traffic::random_stream& stream);
/// With a buffer.
settings modulated_fifo(traffic::random_stream& stream);
settings modulated_unslotted(traffic::random_stream& stream);

}  // namespace crosspoint::tb::sample_draws
