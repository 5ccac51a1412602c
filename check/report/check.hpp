#pragma once

#include <filesystem>
#include <optional>

#include "check/likeness/likeness.hpp"
#include "check/stimulus/campaign.hpp"
#include "designs/devices/user_design.hpp"

/// `crosspoint check`. Bad input, and a design that hangs or stops, throw std::invalid_argument.
namespace crosspoint::check {

struct check_options {
    std::uint64_t seed = 1;
    std::optional<std::uint64_t> random_steps{};
    std::filesystem::path replay{};  ///< If set, this stimulus is the only one.
    std::filesystem::path out{};     ///< The folder for counterexamples.
};

struct property_result {
    std::string name;
    tb::verdict outcome = tb::verdict::unchecked;
    std::string summary{};  ///< What went wrong, or how well it held.
    std::optional<counterexample> failure{};
    std::filesystem::path replay_file{};  ///< Empty without a counterexample.
    std::filesystem::path vcd_file{};     ///< Empty without a failure.
};

struct check_result {
    designs::arbiter_file subject;
    check_options options;
    tb::verdict outcome = tb::verdict::pass;
    std::vector<property_result> properties{};
    std::vector<comparison> comparisons{};  ///< Those behind `behaves-like`.
    coverage covered{};
    std::uint64_t longest_wait = 0;
    matching_tally matchings{};
    std::vector<std::string> notes{};

    /// Throws std::out_of_range if that property was not checked.
    [[nodiscard]] const property_result& at(std::string_view name) const;
};

check_result run_check(const designs::user_design& design, const check_options& options);

/// What was tried, in a sentence or two.
std::string describe_coverage(const check_result& result);

std::string to_json(const check_result& result);

}  // namespace crosspoint::check
