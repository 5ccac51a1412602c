#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

namespace crosspoint::cli {

struct program_run {
    int exit_code = 0;  ///< 128 and the signal's number if one ended it.
    std::string out;
    std::string err;
};

struct delayed_signal {
    int number = 0;
    std::chrono::milliseconds after{};
};

/// Runs the program that the first word names, from the PATH, without a shell.
program_run run_tool(std::vector<std::string> words, std::optional<delayed_signal> signal = {});

/// Runs the built `crosspoint`, without a shell.
program_run run_program(const std::vector<std::string>& arguments,
                        std::optional<delayed_signal> signal = {});

/// The same, with the arguments split at spaces.
program_run crosspoint(const std::string& words, std::optional<delayed_signal> signal = {});

}  // namespace crosspoint::cli
