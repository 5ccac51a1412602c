#pragma once

#include <crosspoint/tb/result.hpp>

#include <string>
#include <vector>

/// Every result says how the user's files were read, and what its units are worth.
namespace crosspoint::tb {

/// For whoever reads the file that `key` names. It holds for the scenario and all its copies.
void note_reading(const scenario& subject, const std::string& key,
                  std::vector<std::string> statements, std::vector<std::string> warnings = {});

/// Sets `readings` and `units`, and adds the readers' warnings.
void add_readings_and_units(result& outcome);

}  // namespace crosspoint::tb
