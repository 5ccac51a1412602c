#pragma once

#include <crosspoint/analytical/errors.hpp>
#include <crosspoint/tb/result.hpp>

#include <exception>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace crosspoint::tb {

oracle exact(double value, std::string model, std::optional<double> residual = {});
oracle lower_bound(double value, std::string model);
oracle upper_bound(double value, std::string model);
/// Without `accept` it is shown, and checks nothing.
oracle approximate(double value, std::string model, std::optional<interval> accept = {},
                   std::optional<double> residual = {});

/// Gives `metrics` an oracle for `name`. A value outranks a bound, which is then kept beside it if
/// the value is approximate. Otherwise the first to be offered stays.
void offer(std::vector<metric>& metrics, std::string_view name, oracle offered);

/// All that theory says about a scenario.
struct prediction {
    std::optional<bool> stable;
    /// If it is not: the time from an empty switch until its throughput is final.
    double settling_time = 0;

    std::vector<metric> metrics;
    /// Oracles that hold provided that a run, of a switch whose stability is unknown, is stable.
    std::vector<metric> if_stable;
    /// Rows are in the order of the simulation's.
    std::vector<breakdown> breakdowns;
    /// Breakdowns whose rows must, by symmetry, each equal the mean of all.
    std::vector<std::string> symmetric;
    /// The shortest run that can show it.
    double symmetric_after = 0;
    std::map<std::string, distribution> distributions;
    std::map<std::string, double> figures;
    std::vector<std::string> notes;
    /// The first solver that gave up: an error for `solve`, and a note for `run`.
    std::exception_ptr refusal;

    void offer(std::string_view name, oracle offered) {
        tb::offer(metrics, name, std::move(offered));
    }
    /// Whether `name` has a value already, so that a lesser model need not be solved.
    [[nodiscard]] bool covers(std::string_view name) const;

    /// Calls `solver`; false if it gave up, which is noted.
    template <class Solver>
    bool attempt(const Solver& solver) {
        try {
            solver();
            return true;
        } catch (const analytical::solver_error& problem) {
            note_refusal(problem);
            return false;
        }
    }

private:
    void note_refusal(const analytical::solver_error& problem);
};

}  // namespace crosspoint::tb
