#pragma once

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <stdexcept>
#include <string>

#include "tests/cli/program.hpp"

namespace crosspoint::cli {

/// The JSON result of a command that succeeds.
inline nlohmann::json result_of(const std::string& words) {
    const program_run ran = crosspoint(words + " --format json");
    if (ran.exit_code != 0)
        throw std::runtime_error(words + ": " + ran.err + ran.out.substr(0, 3000));
    return nlohmann::json::parse(ran.out);
}

/// The message of a command that is refused.
inline std::string refusal_by(const std::string& words) {
    const program_run ran = crosspoint(words);
    return ran.exit_code == 2 ? ran.err : "it was not refused";
}

inline double simulated_in(const nlohmann::json& result, const char* metric) {
    return result.at("metrics").at(metric).at("simulated").get<double>();
}

}  // namespace crosspoint::cli
