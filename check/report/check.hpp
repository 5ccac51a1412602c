#pragma once

#include <map>

#include "check/likeness/likeness.hpp"
#include "check/report/report.hpp"
#include "check/stimulus/campaign.hpp"
#include "designs/devices/user_design.hpp"

/// `crosspoint check` of an arbiter or a scheduler. Bad input, and a design that hangs or stops,
/// throw std::invalid_argument.
namespace crosspoint::check {

struct check_result : check_report {
    designs::arbiter_file subject{};
    std::map<std::string, counterexample> counterexamples{};  ///< By the name of the property.
    std::vector<comparison> comparisons{};                    ///< Those behind `behaves-like`.
    coverage covered{};
    std::uint64_t longest_wait = 0;
    matching_tally matchings{};
};

check_result run_check(const designs::user_design& design, const check_options& options);

/// Fails `failed`, and writes its replay file and waveform. `broken` chooses the pins to show.
void save_counterexample(check_result& result, device& design, property broken,
                         counterexample example, property_result& failed);

/// Plays a sequence that was found in some other way. If it breaks that property, it is shrunk and
/// becomes the property's counterexample, with a replay file and a waveform, and `result` fails.
bool add_counterexample(const designs::user_design& design, property which,
                        const sequence& stimulus, check_result& result);

}  // namespace crosspoint::check
