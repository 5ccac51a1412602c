#pragma once

#include <memory>
#include <optional>

#include "check/report/report.hpp"
#include "check/streams/performance.hpp"
#include "check/streams/switch_campaign.hpp"
#include "designs/streams/stream_design.hpp"

/// `crosspoint check` of a whole switch. Bad input, and a design that hangs or stops, throw
/// std::invalid_argument.
namespace crosspoint::check::streams {

struct switch_result : check_report {
    switch_findings found{};
    std::optional<switch_performance> performance{};
};

switch_result run_switch_check(const std::shared_ptr<const designs::stream_design>& design,
                               const check_options& options);
/// The same for a device that stands in for the file's RTL.
switch_result run_switch_check(const designs::switch_file& file, stream_device& device,
                               const check_options& options);

/// Plays a script that was found in some other way. If it breaks that property, it is shrunk and
/// becomes a counterexample, with a replay file and a waveform, and `result` fails.
bool add_counterexample(const switch_terms& terms, stream_device& device, switch_property which,
                        const script& stimulus, switch_result& result);

}  // namespace crosspoint::check::streams
