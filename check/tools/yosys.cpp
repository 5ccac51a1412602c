#include "check/tools/yosys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <stdexcept>

#include "check/tools/workshop.hpp"

namespace crosspoint::check {
namespace {

namespace fs = std::filesystem;

constexpr unsigned reader_cpu_seconds = 1800;

struct yosys_reader {
    fs::path program;
    std::string commands;
};

fs::path installed_yosys() {
    const auto variable = [](const char* name) {
        const char* value = std::getenv(name);
        return fs::path{value != nullptr ? value : ""};
    };
    const fs::path data = variable("XDG_DATA_HOME");
    return (data.empty() ? variable("HOME") / ".local/share" : data) / "crosspoint/yosys/bin/yosys";
}

bool has_slang(const fs::path& yosys) {
    return remembered("tools", "read_slang " + identity_of(yosys), [&]() -> std::string {
               const support::program_result help =
                   workshop{}.run(yosys, {"-p", "help read_slang"}, reader_cpu_seconds);
               if (!help.succeeded) {
                   throw std::invalid_argument(
                       fmt::format("{} does not run:{}", yosys.string(), last_lines(help.output)));
               }
               return help.output.find("--top") != std::string::npos ? "yes" : "no";
           }) == "yes";
}

/// A parameter's value as one word of a Yosys script: a string has octal escapes in place of all
/// that could end a word or a command. Any other value is a number.
std::string script_word(const std::string& value) {
    if (!value.starts_with('"')) return value;
    std::string word = "\"";
    for (const unsigned char c : value.substr(1, value.size() - 2)) {
        word += std::isalnum(c) != 0 ? std::string(1, static_cast<char>(c))
                                     : fmt::format("\\{:03o}", static_cast<unsigned>(c));
    }
    return word + '"';
}

std::string slang_commands(const flat_source& source, std::string_view options) {
    // WebAssembly has no threads.
    std::string text = fmt::format(
        "read_slang {} -j 1 --top {} --ignore-assertions --ignore-timing --unroll-limit 1000000 "
        "--compat vcs --allow-use-before-declare --timescale 1ns/1ps -Wnone{}",
        flat_source_name, source.top, options);
    for (const auto& [name, value] : source.parameters) {
        text += fmt::format(" -G {}={}", name, script_word(value));
    }
    return text + "\nhierarchy -auto-top\nrename -top design\n";
}

/// `chparam` would make each value unsigned, and `hierarchy -chparam` crashes Yosys 0.23. So a
/// module of ours sets the parameters, and is then deleted.
std::string parameter_holder(const flat_source& source) {
    std::string values;
    for (const auto& [name, value] : source.parameters) {
        values += fmt::format("{}.{}({})", values.empty() ? "#(" : ", ", name, value);
    }
    return fmt::format("module crosspoint_holder;\n  {} {}{} held ();\nendmodule\n", source.top,
                       values, values.empty() ? "" : ")");
}

std::string verilog_commands() {
    // The old reader takes a name that it cannot resolve for a new wire, and goes on.
    return fmt::format(
        "logger -werror \"implicitly declared\"\n"
        "read_verilog -sv -defer -noassert -noassume {} holder.sv\n"
        "hierarchy -check -top crosspoint_holder\n"
        "delete crosspoint_holder\n"
        "hierarchy -auto-top\n"
        "rename -top design\n",
        flat_source_name);
}

/// The best first. Ours go through the Yosys on PATH, so that installing a second changes no cost.
std::vector<yosys_reader> readers_of(const flat_source& source) {
    const std::vector<fs::path> programs = yosys_programs();
    std::vector<yosys_reader> readers;
    const auto modern =
        source.is_ours ? programs.end() : std::find_if(programs.begin(), programs.end(), has_slang);
    if (modern != programs.end()) readers.push_back({*modern, slang_commands(source, "")});
    readers.push_back({programs.front(), verilog_commands()});
    if (modern != programs.end()) {
        readers.push_back({*modern, slang_commands(source, " --ignore-initial")});
    }
    return readers;
}

}  // namespace

std::vector<fs::path> yosys_programs() {
    if (const char* chosen = std::getenv("CROSSPOINT_YOSYS"); chosen != nullptr && *chosen != 0) {
        if (const auto found = support::find_program(chosen)) return {*found};
        throw std::invalid_argument(fmt::format("CROSSPOINT_YOSYS names no program: {}", chosen));
    }
    const auto installed = support::find_program(installed_yosys().string());
    if (installed && !support::find_program("yosys")) return {*installed};
    std::vector<fs::path> programs{require_tool({"yosys"}, "Yosys", "yosys")};
    if (installed) programs.push_back(*installed);
    return programs;
}

bool reads_all_systemverilog() {
    const std::vector<fs::path> programs = yosys_programs();
    return std::any_of(programs.begin(), programs.end(), has_slang);
}

std::string read_with_yosys(const flat_source& source, const std::string& passes) {
    const std::vector<yosys_reader> readers = readers_of(source);
    const std::string holder = parameter_holder(source);
    std::string inputs = passes + holder + source.text;
    for (const yosys_reader& each : readers) inputs += identity_of(each.program) + each.commands;

    return remembered("netlists", inputs, [&] {
        const workshop shop;
        shop.write(flat_source_name, source.text);
        shop.write("holder.sv", holder);
        std::string errors;
        for (const yosys_reader& each : readers) {
            shop.write("read.ys", each.commands + passes);
            const support::program_result result =
                shop.run(each.program, {"-q", "-q", "-s", "read.ys"}, reader_cpu_seconds);
            std::string netlist = shop.take("design.blif");
            if (result.succeeded && netlist.ends_with(".end\n")) return netlist;
            if (result.succeeded) {
                throw std::invalid_argument(
                    fmt::format("Yosys could not write its netlist in {}; the disk may be full",
                                shop.folder().parent_path().string()));
            }
            if (errors.empty()) errors = source.located(last_lines(result.output));
        }
        throw std::invalid_argument(fmt::format(
            "Yosys cannot read {}:{}{}", source.top, errors,
            reads_all_systemverilog()
                ? ""
                : "\nThis Yosys knows little SystemVerilog. Install one that has read_slang: a "
                  "current release, or the one of scripts/install-yosys (crosspoint-install-yosys "
                  "in an installed Crosspoint)."));
    });
}

}  // namespace crosspoint::check
