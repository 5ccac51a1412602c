#include <fmt/core.h>

#include <cmath>
#include <stdexcept>

#include "cli/commands.hpp"
#include "cli/fit_report.hpp"
#include "cli/fit_scenario.hpp"
#include "tb/scenario/key.hpp"

namespace crosspoint::cli {
namespace {

std::optional<double> positive(const arguments& given, const std::string& name, double most,
                               const char* unit = "") {
    if (!given.has(name)) return std::nullopt;
    return std::get<double>(
        given.parse({.name = name, .unit = unit, .most = most, .excludes_least = true}));
}

std::vector<std::uint32_t> byte_counts(const arguments& given, const std::string& name,
                                       double least) {
    const auto list = given.parse({.name = name,
                                   .type = tb::key_type::reals,
                                   .unit = "bytes",
                                   .least = least,
                                   .most = traffic::longest_packet_bytes});
    constexpr std::size_t most_sizes = 256;
    if (std::get<std::vector<double>>(list).size() > most_sizes)
        throw std::invalid_argument(fmt::format("--{} takes at most {} sizes", name, most_sizes));
    std::vector<std::uint32_t> counts;
    for (const double count : std::get<std::vector<double>>(list)) {
        if (count != std::floor(count))
            throw std::invalid_argument(fmt::format("--{} takes whole bytes, not {}", name, count));
        counts.push_back(static_cast<std::uint32_t>(count));
    }
    return counts;
}

traffic::fit_request request_of(const arguments& given) {
    if (given.has("load") && given.has("line-rate"))
        throw std::invalid_argument("give --load or --line-rate, not both");
    traffic::fit_request request{.trace = given.file,
                                 .window_seconds = positive(given, "window", 1e9, "seconds"),
                                 .line_rate = positive(given, "line-rate", 1e18, "bits a second")};
    request.load = positive(given, "load", 1).value_or(request.load);
    if (given.has("trace-columns")) request.options.columns = given.text("trace-columns");
    return request;
}

exit_code fit(const arguments& given) {
    const traffic::fit_request request = request_of(given);
    const std::filesystem::path scenario_file = given.output("out", {request.trace});
    fit_report report{.trace = request.trace,
                      .fit = {},
                      .cell_sizes = byte_counts(given, "cell-size", 1),
                      .header_sizes = byte_counts(given, "header", 0),
                      .warnings = {}};
    const auto warn = [&](const std::string& warning) {
        print_warning(warning);
        report.warnings.push_back(warning);
    };
    report.fit = traffic::fit_trace(request, warn);
    const std::string format = given.text("format");
    write_both(
        [&] {
            if (!scenario_file.empty()) write_scenario(scenario_file, request, report.fit, warn);
        },
        [&] {
            write_output(format == "json"  ? to_json(report)
                         : format == "csv" ? to_csv(report)
                                           : to_table(report));
        });
    return nothing_failed;
}

}  // namespace

command fit_command() {
    return {
        .name = "fit",
        .summary = "Measure a trace, and fit self-similar traffic and a cell size to it",
        .file_name = "TRACE",
        .file_help = "pcap, pcapng, CSV or two columns of time and length; plain or packed",
        .file_required = true,
        .options = {{.name = "window",
                     .help = "What packets are counted in [the power of ten that holds 1 to 10]",
                     .value_name = "SECONDS"},
                    {.name = "load",
                     .help = fmt::format("The load of the scenario that is written [{}]",
                                         traffic::fit_request().load),
                     .value_name = "LOAD"},
                    {.name = "line-rate",
                     .help = "In bits a second: take the trace's own load on such a line",
                     .value_name = "RATE"},
                    {.name = "cell-size",
                     .help = "Cell payloads to show beside the best one",
                     .value_name = "BYTES,...",
                     .fallback = "32,48,64,128,256"},
                    {.name = "header",
                     .help = "The switch's own header on each cell",
                     .value_name = "BYTES,...",
                     .fallback = "4"},
                    {.name = "trace-columns",
                     .help = "Which column is what, such as gap=Time or time_us=1,length=3",
                     .value_name = "ROLE=COLUMN,..."},
                    {.name = "out", .help = "Write a scenario for run", .value_name = "FILE.toml"},
                    format_option()},
        .examples = {"fit capture.pcapng --window 0.01 --out fitted.toml",
                     "fit trace.csv.gz --cell-size 64,80 --header 4,8 --format csv"},
        .action = fit};
}

}  // namespace crosspoint::cli
