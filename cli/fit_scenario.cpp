#include "cli/fit_scenario.hpp"

#include <crosspoint/traffic/cell.hpp>

#include <fmt/core.h>

#include <stdexcept>

#include "support/output_file.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::cli {
namespace {

namespace fs = std::filesystem;

std::string toml_string(const std::string& text) {
    if (!support::is_utf8(text))
        throw std::invalid_argument(support::in_quotes(text) +
                                    " is not UTF-8, so a scenario cannot name it");
    std::string quoted = "\"";
    for (const char letter : text) {
        const auto code = static_cast<unsigned char>(letter);
        const bool is_special = code < ' ' || code == 0x7f || letter == '"' || letter == '\\';
        quoted += is_special ? fmt::format("\\u{:04x}", code) : std::string(1, letter);
    }
    return quoted + '"';
}

std::string fitted_keys(const traffic::self_similar_shape& shape, const traffic::trace_fit& fit) {
    return fmt::format(
        "# A slot, or a mean transfer time, stands for a window of {:.4g} s.\n"
        "traffic = \"self-similar\"\nload = {:.6g}\nhurst = {}\ncorrelation = {}\ntime-scales = "
        "{}\n",
        fit.window_seconds.value_or(0), fit.load, shape.hurst, shape.correlation,
        shape.time_scales);
}

std::string replay_keys(const fs::path& file, const traffic::fit_request& request,
                        const traffic::trace_fit& fit) {
    if (fit.summary.ports > traffic::max_ports) {
        throw std::invalid_argument(
            fmt::format("{}: no scenario can replay port {}, since a switch has at most {} ports",
                        request.trace.string(), fit.summary.ports - 1, traffic::max_ports));
    }
    const fs::path trace = request.trace.is_absolute()
                               ? request.trace
                               : fs::proximate(request.trace, fs::absolute(file).parent_path());
    std::string keys =
        fmt::format("traffic = \"trace\"\ntrace = {}\n", toml_string(trace.string()));
    if (!request.options.columns.empty()) {
        keys += fmt::format("trace-columns = {}\n", toml_string(request.options.columns));
    }
    // Packets that all have one timestamp have no load, and any line rate plays them alike.
    keys += request.line_rate || !fit.rate
                ? fmt::format("line-rate = {:e}\n", request.line_rate.value_or(1e9))
                : fmt::format("load = {}\n", fit.load);
    return fit.summary.ports > 0 ? keys + fmt::format("ports = {}\n", fit.summary.ports) : keys;
}

}  // namespace

void write_scenario(const fs::path& file, const traffic::fit_request& request,
                    const traffic::trace_fit& fit, const traffic::warning_sink& warn) {
    if (fit.shape && fit.load > 1) {
        throw std::invalid_argument(fmt::format(
            "--line-rate is below the trace's own {:.6g} bits a second", fit.bit_rate.value_or(0)));
    }
    const std::string text = fmt::format(
        "# From {}, by crosspoint fit.\n{}", support::in_quotes(request.trace.filename().string()),
        fit.shape ? fitted_keys(*fit.shape, fit) : replay_keys(file, request, fit));
    support::write_whole(file, text);
    if (!fit.shape)
        warn(fmt::format("{} replays the trace, since no self-similar traffic fits it: {}",
                         file.string(), fit.why_no_shape));
}

}  // namespace crosspoint::cli
