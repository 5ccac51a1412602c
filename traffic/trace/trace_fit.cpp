#include "traffic/trace/trace_fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace crosspoint::traffic {
namespace {

trace_summary count_in_windows(trace_reader reader, double window_seconds, count_statistics& counts,
                               gap_sample& gaps) {
    return summarize(reader, [&](const trace_packet& packet) {
        const long double windows = packet.seconds / window_seconds;
        if (!(windows < 1e18L))
            throw std::invalid_argument(
                fmt::format("{}: a window of {} s is too short for this time",
                            reader.locate(packet), window_seconds));
        gaps.add(packet.seconds);
        counts.add(whole_intervals(windows));
    });
}

// Three decimals say all that the estimates know. The shape is checked as it will be written.
double rounded(double estimate) {
    return std::round(1000 * estimate) / 1000;
}

void choose_shape(trace_fit& fit) {
    if (!fit.hurst || !fit.correlation) {
        fit.why_no_shape = "the trace has too few packets or windows for a Hurst estimate";
        return;
    }
    const self_similar_shape shape{
        .hurst = rounded(fit.hurst->hurst),
        .correlation = rounded(*fit.correlation),
        .time_scales = std::clamp(std::round(std::log10(fit.hurst->longest_block)), 1.0,
                                  self_similar_shape::most_time_scales)};
    try {
        static_cast<void>(fit_self_similar(fit.load, shape));
        fit.shape = shape;
    } catch (const infeasible_fit& infeasible) {
        fit.why_no_shape = infeasible.what();
    }
}

}  // namespace

trace_fit fit_trace(const fit_request& request, const warning_sink& warn) {
    trace_fit fit;
    fit.window_seconds = request.window_seconds;
    count_statistics counts;
    trace_options second_pass = request.options;
    if (request.window_seconds) {
        trace_reader reader(
            support::input_file(request.trace, support::input_file::writer::awaited), warn,
            request.options);
        fit.summary =
            count_in_windows(std::move(reader), *request.window_seconds, counts, fit.gaps);
    } else {
        require_rereadable(request.trace);
        trace_reader reader(request.trace, warn, request.options);
        fit.summary = summarize(reader, [](const trace_packet&) {});
        second_pass.is_in_order = reader.is_in_order();
    }

    fit.load = request.load;
    const length_distribution& lengths = fit.summary.lengths;
    if (fit.summary.seconds > 0) {
        const double rate = static_cast<double>(lengths.packets()) / fit.summary.seconds;
        fit.rate = rate;
        fit.bit_rate = rate * 8 * lengths.mean();
        if (request.line_rate) fit.load = *fit.bit_rate / *request.line_rate;
        if (!request.window_seconds) {
            // In shorter windows, the spacing of packets on the wire hides their correlation.
            const double window = std::pow(10, std::ceil(-std::log10(rate)));
            fit.window_seconds = window;
            count_in_windows(trace_reader(request.trace, {}, second_pass), window, counts,
                             fit.gaps);
        }
    }
    fit.correlation = counts.correlation();
    fit.hurst = counts.hurst();
    choose_shape(fit);
    return fit;
}

}  // namespace crosspoint::traffic
