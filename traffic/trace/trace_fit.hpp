#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "traffic/self_similar/andersen_nielsen.hpp"
#include "traffic/trace/count_statistics.hpp"
#include "traffic/trace/poisson_tests.hpp"
#include "traffic/trace/trace_summary.hpp"

namespace crosspoint::traffic {

/// What a trace is fitted for: one line that it loads to `load`, or that runs at `line_rate`.
struct fit_request {
    std::filesystem::path trace;
    std::optional<double> window_seconds;  ///< By default, the power of ten with 1 to 10 packets.
    std::optional<double> line_rate;       ///< Bits a second. It replaces `load`.
    double load = 0.3;
    trace_options options{};
};

/// An estimate that the trace is too short for is absent.
struct trace_fit {
    trace_summary summary;
    std::optional<double> rate;  ///< Packets a second.
    std::optional<double> bit_rate;
    double load = 0;
    std::optional<double> window_seconds;
    std::optional<double> correlation;  ///< Of the numbers of packets in adjacent windows.
    std::optional<hurst_estimate> hurst;
    /// The self-similar traffic with these statistics, one window being its unit of time.
    std::optional<self_similar_shape> shape;
    std::string why_no_shape;
    gap_sample gaps{};
};

/// Reads the trace once if the window is given, else twice.
trace_fit fit_trace(const fit_request& request, const warning_sink& warn);

}  // namespace crosspoint::traffic
