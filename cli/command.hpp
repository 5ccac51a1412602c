#pragma once

#include <crosspoint/tb/result.hpp>
#include <crosspoint/tb/scenario.hpp>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace crosspoint::tb {
struct key;
}

/// A command declares its options as data, which keeps CLI11 in one source file.
namespace crosspoint::cli {

enum exit_code : int { nothing_failed = 0, verdict_failed = 1, bad_input = 2, unconfirmed = 3 };

struct option {
    std::string name;  ///< Without the dashes.
    std::string help;
    std::string value_name{};  ///< Empty for a flag that takes no value.
    std::vector<std::string> choices{};
    std::string fallback{};
    bool required = false;
    bool repeats = false;  ///< All its values count, joined by commas, and not just the last.
};

/// What the user typed after the command.
struct arguments {
    std::string file;                                         ///< The positional one; may be empty.
    std::map<std::string, std::string, std::less<>> options;  ///< Those given, and defaults.
    std::map<std::string, std::string> keys;                  ///< Scenario keys given as flags.
    std::vector<std::string> more_files;                      ///< With `file_repeats`.

    [[nodiscard]] bool has(std::string_view name) const { return options.contains(name); }
    /// Empty if it was not given.
    [[nodiscard]] std::string text(std::string_view name) const;
    /// The option of that key's name. Throws std::invalid_argument unless the key allows it.
    [[nodiscard]] tb::scenario::value parse(const tb::key& declared) const;
    /// Throws std::invalid_argument unless it is a whole number from `least` to `most`.
    [[nodiscard]] std::int64_t integer(const std::string& name, double least, double most) const;
    /// The file that an option names for writing; empty if it was not given. Throws
    /// std::invalid_argument if that is one of `kept`, which are the user's.
    [[nodiscard]] std::filesystem::path output(
        const std::string& name, const std::vector<std::filesystem::path>& kept) const;
    /// The scenario file, overridden by the flags.
    [[nodiscard]] tb::settings settings() const;
};

struct command {
    std::string name;
    std::string summary;
    std::string file_name{};  ///< Of the positional argument; empty if there is none.
    std::string file_help{};
    bool file_required = false;
    bool file_repeats = false;
    bool takes_scenario = false;
    std::vector<option> options{};
    std::vector<std::string> examples{};
    std::function<exit_code(const arguments&)> action{};
};

option format_option();
option strict_option();
option effort_option();

/// The value of `--effort`. Throws std::invalid_argument if it is out of range.
double effort_of(const arguments& given);

/// By the verdict, and by `--strict`.
exit_code exit_code_of(tb::verdict outcome, const arguments& given);

/// On standard error, with control characters replaced.
void tell(const std::string& message);
void print_warning(const std::string& warning);

/// Throws std::runtime_error if standard output cannot be written.
void write_output(std::string_view text);

/// Does both, so that an output that fails does not take the other with it, and then throws what
/// failed. The file comes first, since a closed pipe ends the program.
void write_both(const std::function<void()>& file, const std::function<void()>& standard_output);

}  // namespace crosspoint::cli
