#pragma once

#include <crosspoint/tb/result.hpp>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// The result of `crosspoint check`, for a design of any kind. Every format is printed from this.
namespace crosspoint::check {

struct check_options {
    std::uint64_t seed = 1;
    std::optional<std::uint64_t> random_steps{};
    std::filesystem::path replay{};  ///< If set, this stimulus is the only one.
    std::filesystem::path out{};     ///< The folder for counterexamples.
    /// The wall time that the simulation may take; none if 0. See time_limit.hpp.
    double timeout_seconds = 0;
    /// If set, it gets a line every few seconds of a long check.
    std::function<void(const std::string&)> progress{};
    std::vector<std::string> replay_flags{};  ///< What else the command for a replay needs.
};

/// The text of a JSON object, whose members join those of another; or empty.
using json_members = std::string;
using table_rows = std::vector<std::vector<std::string>>;

/// How often a property was put to the test.
struct premise_count {
    std::uint64_t count = 0;
    std::string what{};  ///< A plural, as in "stalled offers".
};

enum class proof_outcome { proved, refuted, unknown };
std::string_view to_string(proof_outcome outcome);

struct proof_result {
    proof_outcome outcome = proof_outcome::unknown;
    std::string summary{};  ///< What was proved, or why it is unknown.
    json_members json{};    ///< For the property's object.
};

/// A counterexample as people read it.
struct failure_report {
    std::uint64_t cycle = 0;
    table_rows steps{};   ///< Those that cause it, under a row of headings.
    json_members json{};  ///< For `counterexample`, beside `cycle`, `seed`, `replay` and `vcd`.
};

struct property_result {
    std::string name;
    tb::verdict outcome = tb::verdict::unchecked;
    std::string summary{};  ///< What went wrong, how well it held, or why it is inconclusive.
    std::optional<premise_count> premise{};
    std::optional<proof_result> proof{};
    std::optional<failure_report> failure{};
    std::filesystem::path replay_file{};  ///< Empty without a counterexample.
    std::filesystem::path vcd_file{};     ///< Empty without a failure.
    table_rows details{};                 ///< Shown unless it passes, under a row of headings.
    json_members json{};
};

/// A property that nothing broke. It passes if its premise occurred, and is otherwise inconclusive,
/// with `advice` on how to bring the premise about.
property_result unbroken(std::string name, premise_count premise, std::string summary,
                         std::string_view advice = {});

/// What `check_report::tried` ends with, until a proof says more.
inline constexpr std::string_view testing_caveat = "This is testing, not proof.";

struct check_report {
    std::filesystem::path file;  ///< The design's TOML.
    check_options options{};
    std::string design{};
    std::string kind{};
    unsigned ports = 0;
    std::optional<unsigned> outputs{};  ///< Not for an arbiter.

    tb::verdict outcome = tb::verdict::pass;
    std::vector<property_result> properties{};
    std::vector<std::string> tied_inputs{}, unnamed_inputs{};  ///< As in `module_wires`.
    std::vector<table_rows> tables{};  ///< Of measurements, each under a row of headings.
    std::vector<std::string> notes{};
    std::string tried{};  ///< The stimulus, in a sentence or two.
    json_members json{};

    /// Throws std::out_of_range if that property was not checked.
    [[nodiscard]] const property_result& at(std::string_view name) const;
    [[nodiscard]] property_result& at(std::string_view name);

    /// Fails each property that was refuted, and sets `outcome` to the worst of all.
    void conclude();
    /// These write a failed property's files into `options.out`, and name them in it. If the
    /// stimulus came from a replay file, that file stays the only one.
    void save_waveform(property_result& failed, std::string_view vcd) const;
    void save_counterexample(property_result& failed, failure_report failure, std::string message,
                             std::string_view vcd, std::string_view replay) const;
};

/// The notes, after those on the tied and the unnamed inputs.
std::vector<std::string> notes_of(const check_report& report);

std::string to_json(const check_report& report);

}  // namespace crosspoint::check
