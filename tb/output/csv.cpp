#include "tb/output/csv.hpp"

#include <fmt/format.h>

#include <cmath>

#include "support/text/csv_text.hpp"
#include "tb/verdict/basis.hpp"

namespace crosspoint::tb {
namespace {

std::string number(double value) {
    return std::isfinite(value) ? fmt::format("{}", value) : "";
}

std::string ends_of(const std::optional<interval>& range) {
    return range ? number(range->low) + ',' + number(range->high) : ",";
}

// The cells that are the same in every row.
struct run_cells {
    std::string state;
    std::string basis_and_name;
};

std::string row_of(const metric& each, std::string_view scope, const run_cells& of_run) {
    const std::optional<estimate>& found = each.simulated;
    const std::optional<oracle>& expected = each.expected;
    const std::string simulated = found
                                      ? fmt::format("{},{},{}", found->value, found->standard_error,
                                                    ends_of(found->confidence))
                                      : ",,,";
    const std::string theory =
        expected ? fmt::format("{},{},{},{}", expected->value, to_string(expected->kind),
                               support::csv_text(expected->model), ends_of(expected->accept))
                 : ",,,,";
    return fmt::format("{},{},{},{},{},{},{},{}\n", each.name, scope, simulated, theory,
                       to_string(each.outcome), of_run.state, each.is_confirmed(),
                       of_run.basis_and_name);
}

}  // namespace

std::string to_csv(const result& outcome) {
    const run_cells of_run{
        fmt::format("{},{},{}", to_string(outcome.outcome),
                    outcome.stable ? fmt::to_string(*outcome.stable) : "",
                    outcome.run && outcome.run->stopped == stop_reason::interrupted),
        (outcome.run ? support::csv_text(basis_of(outcome)) : "") + ',' +
            (outcome.subject.has("name") ? support::csv_text(outcome.subject.text("name")) : "")};
    std::string text =
        "metric,scope,simulated,stderr,ci_low,ci_high,oracle,kind,model,accept_low,accept_high,"
        "verdict,run_verdict,stable,partial,confirmed,run_basis,name\n";
    for (const metric& each : outcome.metrics) text += row_of(each, "switch", of_run);
    for (const breakdown& table : outcome.breakdowns) {
        for (const breakdown::row& row : table.rows) {
            for (const metric& each : row.metrics) text += row_of(each, row.label(), of_run);
        }
    }
    return text;
}

}  // namespace crosspoint::tb
