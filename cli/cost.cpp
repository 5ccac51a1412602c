#include "check/cost/cost.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <stdexcept>

#include "cli/columns.hpp"
#include "cli/commands.hpp"
#include "designs/library/catalogue.hpp"
#include "support/text/csv_text.hpp"
#include "tb/output/json.hpp"

namespace crosspoint::cli {
namespace {

check::costed_design chosen_design(const arguments& given) {
    const int named =
        int{!given.file.empty()} + int{given.has("scheduler")} + int{given.has("arbiter")};
    if (named != 1) {
        throw std::invalid_argument("cost needs one of FILE.toml, --scheduler and --arbiter");
    }
    const auto refuse = [&](const char* option, const char* reason) {
        if (given.has(option)) throw std::invalid_argument(fmt::format("--{} {}", option, reason));
    };
    if (!given.has("scheduler")) {
        refuse("outputs", "applies to --scheduler only");
        refuse("iterations", "applies to --scheduler only");
    }
    if (!given.file.empty()) {
        refuse("ports", "does not apply to a file, whose [parameters] set the size");
        return check::design_in_file(given.file);
    }
    const auto count = [&](const char* option, unsigned otherwise) {
        return given.has(option) ? static_cast<unsigned>(given.integer(option, 1, 1024))
                                 : otherwise;
    };
    const bool is_scheduler = given.has("scheduler");
    const unsigned ports = count("ports", 16);
    const designs::library_module chosen =
        designs::require_module({.name = given.text(is_scheduler ? "scheduler" : "arbiter"),
                                 .is_scheduler = is_scheduler,
                                 .inputs = ports,
                                 .outputs = count("outputs", ports),
                                 .iterations = count("iterations", 1)});
    if (chosen.parameters.back().first != "ITERATIONS") {
        refuse("iterations", "applies only to a scheduler that iterates");
    }
    return check::design_in_library(chosen);
}

std::string cost_table(const check::costed_design& design, const check::cost& estimate) {
    std::string title = estimate.design;
    for (const auto& [name, value] : design.source.parameters) {
        title += fmt::format(", {} = {}", name, value);
    }
    const std::string rate =
        estimate.period_ns > 0 ? fmt::format(" ({:.0f} MHz)", 1000 / estimate.period_ns) : "";
    return fmt::format("{}\n\n{}\n{}\n", printable(title),
                       in_columns({{"area", fmt::format("{:.7g} µm²", estimate.area)},
                                   {"cells", std::to_string(estimate.cells)},
                                   {"flip-flops", std::to_string(estimate.flip_flops)},
                                   {"period", fmt::format("{:.3g} ns{}", estimate.period_ns, rate)},
                                   {"library", printable(estimate.library)},
                                   {"tools", printable(estimate.tools)}}),
                       check::cost_caveat);
}

exit_code run_cost(const arguments& given) {
    if (given.has("liberty") && given.text("liberty").empty()) {
        throw std::invalid_argument("--liberty needs the name of a file");
    }
    const check::costed_design design = chosen_design(given);
    const check::cost estimate = check::estimate_cost(design, given.text("liberty"));
    const std::string format = given.text("format");
    if (format == "json") {
        nlohmann::ordered_json document{{"schema", tb::schema_version}};
        document.update(to_json_document(estimate));
        for (const auto& [name, value] : design.source.parameters) {
            document["parameters"][name] = value;
        }
        write_output(tb::print_json(document));
    } else if (format == "csv") {
        write_output(fmt::format(
            "design,area,cells,flip_flops,period_ns,library\n{},{},{},{},{},{}\n",
            support::csv_text(estimate.design), estimate.area, estimate.cells, estimate.flip_flops,
            estimate.period_ns, support::csv_text(estimate.library)));
    } else {
        write_output(cost_table(design, estimate));
    }
    return nothing_failed;
}

}  // namespace

option liberty_option() {
    return {.name = "liberty",
            .help = "The standard cells, for a cost [OSU 0.18 µm]",
            .value_name = "FILE"};
}

command cost_command() {
    return {.name = "cost",
            .summary = "Estimate the area and clock period of your RTL, or of ours",
            .file_name = "FILE.toml",
            .file_help = "A design file, as for check",
            .options =
                {{.name = "scheduler",
                  .help = "One of ours: islip, drrm, pim or wavefront",
                  .value_name = "NAME"},
                 {.name = "arbiter",
                  .help = "One of ours: round-robin, matrix, weighted-round-robin or random",
                  .value_name = "NAME"},
                 {.name = "ports", .help = "Its inputs [16]", .value_name = "N"},
                 {.name = "outputs", .help = "A scheduler's outputs [ports]", .value_name = "N"},
                 {.name = "iterations", .help = "A scheduler's iterations [1]", .value_name = "N"},
                 liberty_option(),
                 format_option()},
            .examples = {"cost --scheduler islip --ports 8 --iterations 2",
                         "cost examples/rtl/round_robin_arbiter.toml --format json"},
            .action = run_cost};
}

}  // namespace crosspoint::cli
