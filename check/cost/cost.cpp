#include "check/cost/cost.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <stdexcept>

#include "check/cost/liberty.hpp"
#include "check/tools/workshop.hpp"
#include "check/tools/yosys.hpp"
#include "designs/verilator/decoding.hpp"
#include "designs/verilator/tools.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::check {
namespace {

namespace fs = std::filesystem;
using json = nlohmann::ordered_json;

constexpr unsigned synthesis_cpu_seconds = 3600;
/// Beyond this, balancing takes several times as long as all the rest.
constexpr std::uint64_t most_cells_to_balance = 15'000;

/// Each module is lowered once, before it is copied into its instances.
constexpr const char* to_generic_gates = R"(proc
chformal -remove
delete t:$print
opt_expr
opt_clean
wreduce
alumacc
memory -nordff
techmap
opt_expr
opt_merge
opt_clean
setattr -mod -unset keep_hierarchy
flatten
delete t:$scopeinfo
setundef -undriven -zero
opt -fast -purge
rename -hide
rename -enumerate
write_blif -icells -conn -noalias design.blif
)";

constexpr const char* to_library_cells = R"(read_liberty -lib -ignore_miss_func cells.lib
read_blif -wideports gates.blif
hierarchy -top design
opt_clean -purge
tee -q -o flip_flops.txt select -count t:$_*DFF*
dfflibmap -liberty cells.lib
abc -liberty cells.lib -script map.abc
opt_clean -purge
tee -q -o unmapped.txt select -count design/t:$*
tee -q -o cells.txt select -count design/t:*
tee -q -o area.txt stat -liberty cells.lib
splitnets
write_verilog -noattr -noexpr -nohex -simple-lhs cells.v
)";

/// Balancing turns a chain into a tree, which a priority loop needs, but it can double the area.
std::string mapping_script(bool balance) {
    return fmt::format("strash\n&get -n\n{}\n&put\ntopo\nbuffer -p -N 10\nupsize\ndnsize\n",
                       balance ? "&sopb\n&st\n&sopb\n&st\n&nf" : "&nf -R 1000");
}

/// The slack is taken against this period, which single precision holds to 0.01 ps.
constexpr double trial_period_ns = 100;

std::string timing_script(const std::string& clock) {
    const auto is_plain = [](unsigned char c) {
        return std::isalnum(c) != 0 || c == '_' || c == '[' || c == ']';
    };
    if (!std::all_of(clock.begin(), clock.end(), is_plain)) {
        throw std::invalid_argument("cannot time a clock named " + support::in_quotes(clock));
    }
    return fmt::format(R"(read_liberty cells.lib
set_cmd_units -time ns
read_verilog cells.v
link_design design
create_clock -name clock -period {} {}
set rising [llength [all_registers -rise_clock clock]]
set falling [llength [all_registers -fall_clock clock]]
set edge [expr {{$falling > 0 ? "-clock_fall" : ""}}]
set_input_delay 0 -clock clock {{*}}$edge [all_inputs]
set_output_delay 0 -clock clock {{*}}$edge [all_outputs]
if {{$rising > 0 && $falling > 0}} {{puts "both edges"}}
puts "clocked [llength [all_registers -clock clock]] of [llength [all_registers]]"
report_worst_slack -digits 4
)",
                       trial_period_ns,
                       clock.empty() ? "" : fmt::format("[get_ports {{{}}}]", clock));
}

/// The number after the last `label`.
std::optional<double> number_after(const std::string& text, std::string_view label) {
    const std::size_t at = text.rfind(label);
    if (at == std::string::npos) return std::nullopt;
    const char* start = text.c_str() + at + label.size();
    char* end = nullptr;
    const double value = std::strtod(start, &end);
    return end == start ? std::nullopt : std::optional{value};
}

fs::path find_timer() {
    return designs::require_tool({"sta"}, "OpenSTA", "opensta");
}

class cost_flow {
public:
    cost_flow(const costed_design& design, const fs::path& liberty)
        : design_(design), liberty_(liberty) {}

    [[nodiscard]] std::string inputs() const {
        return designs::identity_of(yosys_) + designs::identity_of(sta_) + to_library_cells +
               mapping_script(false) + mapping_script(true) + timing_script(design_.clock) +
               cells_ + gates_;
    }

    /// Of the two mappings, that with the smaller product of area and period.
    [[nodiscard]] json best() const {
        const workshop shop;
        shop.write("cells.lib", cells_);
        shop.write("gates.blif", gates_);
        shop.write("map.ys", to_library_cells);
        shop.write("time.tcl", timing_script(design_.clock));
        cost chosen = mapped(shop, false);
        if (chosen.cells <= most_cells_to_balance) {
            cost other = mapped(shop, true);
            if (other.area * other.period_ns < chosen.area * chosen.period_ns) {
                chosen = std::move(other);
            }
        }
        const auto version = [&](const fs::path& tool, const char* flag) {
            const std::string text = shop.run(tool, {flag}, synthesis_cpu_seconds).output;
            return std::string{support::trimmed(text.substr(0, text.find_first_of("(\n")))};
        };
        chosen.tools =
            fmt::format("{}, OpenSTA {}", version(yosys_, "-V"), version(sta_, "-version"));
        return to_json_document(chosen);
    }

private:
    [[nodiscard]] cost mapped(const workshop& shop, bool balance) const {
        shop.write("map.abc", mapping_script(balance));
        const support::program_result mapping =
            shop.run(yosys_, {"-q", "-q", "-s", "map.ys"}, synthesis_cpu_seconds);
        if (!mapping.succeeded) {
            throw std::invalid_argument(fmt::format("Yosys cannot map {} to the cells of {}:{}",
                                                    design_.source.top, liberty_.string(),
                                                    last_lines(mapping.output)));
        }
        const auto count = [&](const char* file) {
            return std::strtoull(shop.take(file).c_str(), nullptr, 10);
        };
        if (const auto unmapped = count("unmapped.txt")) {
            throw std::invalid_argument(fmt::format(
                "{} has {} latches, tristate drivers or other parts that Yosys cannot map to cells",
                design_.source.top, unmapped));
        }
        cost result;
        result.library = library_name(cells_);
        result.area = number_after(shop.take("area.txt"), "design':").value_or(0);
        result.cells = count("cells.txt");
        result.flip_flops = count("flip_flops.txt");
        result.balanced = balance;
        if (result.cells > 0) result.period_ns = period(shop);
        return result;
    }

    [[nodiscard]] double period(const workshop& shop) const {
        const std::string report =
            shop.run(sta_, {"-no_init", "-no_splash", "-exit", "time.tcl"}, synthesis_cpu_seconds)
                .output;
        const auto slack = number_after(report, "worst slack");
        if (!slack || report.find("Error") != std::string::npos) {
            throw std::invalid_argument(
                fmt::format("OpenSTA cannot time {}:{}", design_.source.top, last_lines(report)));
        }
        if (number_after(report, "clocked") != number_after(report, " of ")) {
            throw std::invalid_argument(fmt::format(
                "{} has registers that the `clock` of its file does not reach, so it has no one "
                "period",
                design_.source.top));
        }
        if (report.find("both edges") != std::string::npos) {
            throw std::invalid_argument(
                fmt::format("{} has flip-flops on both edges of its clock, so its period depends "
                            "on the duty cycle",
                            design_.source.top));
        }
        // With no path at all, the slack is infinite.
        return std::max(0.0, std::round((trial_period_ns - *slack) * 1000) / 1000);
    }

    const costed_design& design_;
    fs::path liberty_;
    fs::path yosys_ = yosys_programs().front();
    fs::path sta_ = find_timer();
    std::string cells_ = designs::decoded_text(liberty_);
    std::string gates_ = read_with_yosys(design_.source, to_generic_gates);
};

}  // namespace

fs::path require_cost_tools(const fs::path& liberty) {
    yosys_programs();
    find_timer();
    return find_liberty(liberty);
}

cost estimate_cost(const costed_design& design, const fs::path& liberty) {
    const cost_flow flow{design, require_cost_tools(liberty)};
    const json found = json::parse(designs::remembered("costs", flow.inputs(), [&] {
        return flow.best().dump(-1, ' ', false, json::error_handler_t::replace);
    }));
    return {.design = design.source.top,
            .library = found["library"],
            .area = found["area"],
            .cells = found["cells"],
            .flip_flops = found["flip_flops"],
            .period_ns = found["period_ns"],
            .balanced = found["mapping"] == "balanced",
            .tools = found["tools"]};
}

json to_json_document(const cost& estimate) {
    return {{"design", estimate.design},
            {"area", estimate.area},
            {"cells", estimate.cells},
            {"flip_flops", estimate.flip_flops},
            {"period_ns", estimate.period_ns},
            {"library", estimate.library},
            {"mapping", estimate.balanced ? "balanced" : "plain"},
            {"tools", estimate.tools},
            {"note", cost_caveat}};
}

}  // namespace crosspoint::check
