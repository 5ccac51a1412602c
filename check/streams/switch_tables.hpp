#pragma once

#include <optional>

#include "check/report/report.hpp"
#include "check/streams/performance.hpp"
#include "check/streams/switch_campaign.hpp"

/// What the check of a switch found, as the tables and JSON of a report.
namespace crosspoint::check::streams {

failure_report report_of(const counterexample& example);

/// Adds the table of measurements and, if the reference `is_claimed`, the property `behaves-like`.
void add_performance(const switch_performance& measured, bool is_claimed, check_report& to);

json_members json_of(const switch_findings& found,
                     const std::optional<switch_performance>& measured);

}  // namespace crosspoint::check::streams
