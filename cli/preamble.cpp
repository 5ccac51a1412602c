#include "cli/preamble.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/columns.hpp"
#include "tb/output/metric_units.hpp"

namespace crosspoint::cli {
namespace {

// A line rate is shown as it was written, such as 25G.
std::string value_text(const tb::scenario& subject, const std::string& key,
                       const tb::scenario::value& value) {
    return key == "line-rate" ? subject.written().entries().at(key).text : tb::to_text(value);
}

std::string in_lines(const std::string& statement) {
    std::string text;
    std::string_view indent = "  ";
    for (std::string_view rest = statement; !rest.empty(); indent = "    ") {
        const std::size_t comma =
            rest.size() > line_width ? rest.rfind(", ", line_width - 6) : rest.size();
        const std::size_t end = std::min(comma, rest.size() - 1) + 1;
        text += fmt::format("{}{}\n", indent, rest.substr(0, end));
        rest.remove_prefix(std::min(end + 1, rest.size()));
    }
    return text;
}

}  // namespace

std::string readings_text(const tb::result& outcome) {
    constexpr std::size_t longest_statement = 2000;  // JSON has the labels of all 1,024 ports.
    std::string text;
    for (const tb::file_reading& reading : outcome.readings) {
        text += fmt::format("How {} was read:\n", printable(reading.file));
        for (const std::string& statement : reading.statements) {
            const std::size_t cut = statement.find(", ", longest_statement);
            text += in_lines(printable(statement.substr(0, cut)) +
                             (cut == std::string::npos ? "" : ", ..."));
        }
    }
    if (outcome.units) {
        const bool is_slotted = tb::unit_name("delay", outcome.subject) == "slots";
        text +=
            fmt::format("A {} of {:.6g} bytes lasts {}.\n", is_slotted ? "slot" : "mean transfer",
                        outcome.units->cell_bytes, tb::physical_text("delay", 1, outcome.units));
    }
    return text.empty() ? text : text + '\n';
}

std::string heading(const tb::scenario& subject, std::string_view left_out) {
    std::string text = subject.has("name") ? printable(subject.text("name")) + '\n' : "";
    std::size_t line_start = text.size();
    for (const auto& [key, value] : subject.values()) {
        const bool minor = key == "precision" || key == "model" || key == "speedup" ||
                           key == "outputs" || key == "breakdown" || key == "class-from" ||
                           key == "lengths-as" ||
                           (key == "lengths" && subject.is(key, "geometric")) || key == "controls";
        if (key == "name" || !subject.has(key) || (minor && !subject.given(key))) continue;
        if (key == left_out) continue;
        const std::string word = key + '=' + printable(value_text(subject, key, value));
        if (text.size() > line_start) {
            const bool fits = text.size() - line_start + word.size() < line_width;
            text += fits ? ' ' : '\n';
            if (!fits) line_start = text.size();
        }
        text += word;
    }
    return text + "\n\n";
}

}  // namespace crosspoint::cli
