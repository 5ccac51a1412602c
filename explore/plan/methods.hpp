#pragma once

#include <crosspoint/tb/result.hpp>
#include <crosspoint/tb/scenario.hpp>

#include <string>
#include <string_view>
#include <vector>

/// What a sweep can do at each point.
namespace crosspoint::explore {

/// The default comes first.
const std::vector<std::string>& methods();

tb::result evaluate(std::string_view method, const tb::scenario& subject);

/// The command that gives the same result, quoted for a POSIX shell.
std::string command_line(std::string_view method, const tb::settings& written);

}  // namespace crosspoint::explore
