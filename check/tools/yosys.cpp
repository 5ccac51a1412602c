#include "check/tools/yosys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <stdexcept>

#include "check/tools/workshop.hpp"
#include "designs/file/literals.hpp"
#include "designs/verilator/tools.hpp"

namespace crosspoint::check {
namespace {

namespace fs = std::filesystem;

constexpr unsigned yosys_cpu_seconds = 1800;

struct yosys_reader {
    fs::path program;
    std::string commands;
    const flat_text* source;
};

fs::path installed_yosys() {
    const fs::path data = designs::path_in_environment("XDG_DATA_HOME");
    return (data.empty() ? designs::path_in_environment("HOME") / ".local/share" : data) /
           "crosspoint/yosys/bin/yosys";
}

bool has_slang(const fs::path& yosys) {
    return designs::remembered(
               "tools", "read_slang " + designs::identity_of(yosys), [&]() -> std::string {
                   const support::program_result help =
                       workshop{}.run(yosys, {"-p", "help read_slang"}, yosys_cpu_seconds);
                   if (!help.succeeded) {
                       throw std::invalid_argument(fmt::format("{} does not run:{}", yosys.string(),
                                                               last_lines(help.output)));
                   }
                   return help.output.find("--top") != std::string::npos ? "yes" : "no";
               }) == "yes";
}

/// A parameter's value as one word of a Yosys script: a string has octal escapes in place of all
/// that could end a word or a command. Any other value is a number.
std::string script_word(const std::string& value) {
    if (!value.starts_with('"')) return value;
    std::string word = "\"";
    for (const unsigned char c : designs::without_quotes(value)) {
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

std::string verilog_commands(const flat_source& source) {
    // The old reader takes a name that it cannot resolve for a new wire, and goes on.
    return fmt::format(
        "logger -werror \"implicitly declared\"\n"
        "read_verilog{} -defer -noassert -noassume {} holder.sv\n"
        "hierarchy -check -top crosspoint_holder\n"
        "delete crosspoint_holder\n"
        "hierarchy -auto-top\n"
        "rename -top design\n",
        source.is_verilog_2005 ? "" : " -sv", flat_source_name);
}

/// The best first. Ours go through the Yosys on PATH, so that installing a second changes no cost.
std::vector<yosys_reader> readers_of(const flat_source& source) {
    const std::vector<fs::path> programs = yosys_programs();
    std::vector<yosys_reader> readers;
    const bool is_simple = source.is_ours || source.is_verilog_2005;
    const auto modern =
        is_simple ? programs.end() : std::find_if(programs.begin(), programs.end(), has_slang);
    const auto add_slang = [&](std::string_view options) {
        if (modern == programs.end()) return;
        readers.push_back({*modern, slang_commands(source, options), &source.for_slang});
    };
    add_slang("");
    readers.push_back({programs.front(), verilog_commands(source), &source.for_built_in});
    add_slang(" --ignore-initial");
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
    std::vector<fs::path> programs{designs::require_tool({"yosys"}, "Yosys", "yosys")};
    if (installed) programs.push_back(*installed);
    return programs;
}

bool reads_all_systemverilog() {
    const std::vector<fs::path> programs = yosys_programs();
    return std::any_of(programs.begin(), programs.end(), has_slang);
}

std::string read_with_yosys(const flat_source& source, const std::string& passes,
                            const designs::assignments& maps) {
    const std::vector<yosys_reader> readers = readers_of(source);
    const std::string holder = parameter_holder(source);
    std::string inputs = passes + holder;
    for (const auto& [name, text] : maps) inputs += text;
    for (const yosys_reader& each : readers) {
        inputs += designs::identity_of(each.program) + each.commands + each.source->text;
    }

    return designs::remembered("netlists", inputs, [&] {
        const workshop shop;
        shop.write("holder.sv", holder);
        for (const auto& [name, text] : maps) shop.write(name, text);
        std::string errors;
        for (const yosys_reader& each : readers) {
            shop.write(flat_source_name, each.source->text);
            shop.write("read.ys", each.commands + passes);
            const support::program_result result =
                shop.run(each.program, {"-q", "-q", "-s", "read.ys"}, yosys_cpu_seconds);
            std::string netlist = shop.take("design.blif");
            if (result.succeeded && netlist.ends_with(".end\n")) return netlist;
            if (result.succeeded) {
                throw std::invalid_argument(
                    fmt::format("Yosys could not write its netlist in {}; the disk may be full",
                                shop.folder().parent_path().string()));
            }
            if (errors.empty()) errors = each.source->located(last_lines(result.output));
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
