#include "designs/verilator/vhdl.hpp"

#include <algorithm>
#include <cstdlib>
#include <sstream>

#include <fmt/format.h>
#include <array>
#include "designs/file/literals.hpp"
#include "designs/verilator/decoding.hpp"
#include "designs/verilator/tools.hpp"
#include "support/process.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view translated_suffix = ".vhdl.v";
constexpr std::array ghdl_flags{"-frelaxed", "-fsynopsys", "-C", "--no-formal"};

fs::path find_ghdl() {
    return require_tool({"ghdl", "ghdl-mcode"}, "GHDL", "ghdl-mcode");
}

std::vector<std::string> ghdl_arguments(const rtl_sources& sources, const build_draft& draft) {
    std::vector<std::string> words(ghdl_flags.begin(), ghdl_flags.end());
    for (const auto& [name, value] : sources.parameters) {
        words.push_back(fmt::format("-g{}={}", name, without_quotes(value)));
    }
    for (const fs::path& file : sources.files) {
        const auto named =
            std::find_if(sources.vhdl_libraries.begin(), sources.vhdl_libraries.end(),
                         [&](const auto& each) { return each.first == file; });
        words.push_back("--work=" +
                        (named != sources.vhdl_libraries.end() ? named->second : "work"));
        if (needs_decoding(file) || read_bytes(file).starts_with("\xef\xbb\xbf")) {
            words.push_back(fmt::format("{}_{}", words.size(), file.filename().string()));
            write_bytes(draft.folder() / words.back(), decoded_text(file));
        } else {
            words.push_back(file.string());
        }
    }
    words.insert(words.end(), {"-e", sources.top});
    return words;
}

/// Runs `ghdl --synth` with that `--out`, which goes to a file of that name in the draft.
support::program_result synthesize(const rtl_sources& sources, const build_draft& draft,
                                   const std::string& form) {
    std::vector<std::string> words = ghdl_arguments(sources, draft);
    words.insert(words.begin(), {"--synth", "--std=08", "--out=" + form});
    const auto run = [&] {
        return support::run_program(find_ghdl(), words, draft.folder(), reader_cpu_seconds, form);
    };
    support::program_result modern = run();
    if (modern.succeeded) return modern;
    words[1] = "--std=93c";
    const support::program_result older = run();
    return older.succeeded ? older : modern;
}

// GHDL's VHDL output keeps the entity, and ties an array to a vector `wrap_NAME` element by
// element, from left to right: "wrap_data (3 downto 0) <= std_logic_vector(data ( 0));".
void restore_range(const std::string& synthesised, port& each) {
    const std::string name = support::lower_case(each.name);
    std::vector<std::int64_t> indices;
    std::istringstream lines{synthesised};
    for (std::string line; std::getline(lines, line);) {
        if (line.find("wrap_" + name) == std::string::npos) continue;
        std::erase(line, ' ');
        line.insert(0, "(");
        for (const char before : {'(', '='}) {
            const std::size_t at = line.find(before + name + '(');
            if (at != std::string::npos) indices.push_back(std::atoll(&line[at + name.size() + 2]));
        }
    }
    if (indices.size() < 2) return;
    shape array{shape::form::array, "", indices.front(), indices.back()};
    if (each.width() % array.size() != 0) return;
    const auto bits = static_cast<std::int64_t>(each.width() / array.size());
    array.parts = {vector_of_bits(bits - 1, 0)};
    each.type = array;
}

/// Whether the entity declares a vector of that name with `to`.
bool is_ascending_vector(const std::string& entity, const std::string& name) {
    for (std::size_t at = entity.find(name); at != std::string::npos;
         at = entity.find(name, at + 1)) {
        const std::size_t after = entity.find_first_not_of(" \t", at + name.size());
        if (after == std::string::npos ||
            std::string_view{" \t\n(,;"}.find(entity[at - 1]) == entity.npos ||
            (entity[after] != ':' && entity[after] != ',')) {
            continue;
        }
        const std::string type = entity.substr(after, entity.find(';', after) - after);
        return type.find(" to ") < type.find(" downto ") &&
               type.find(" range ") == std::string::npos;
    }
    return false;
}

}  // namespace

bool is_translated(const rtl_sources& sources) {
    return sources.files.front().string().ends_with(translated_suffix);
}

std::string translator_identity() {
    return fmt::format("{} {}", identity_of(find_ghdl()), fmt::join(ghdl_flags, " "));
}

rtl_sources translate_vhdl(const rtl_sources& sources, const build_draft& draft) {
    const support::program_result result = synthesize(sources, draft, "verilog");
    const std::string errors = errors_in(result.output);
    if (!result.succeeded) {
        draft.require_room();
        if (errors.find("GHDL Bug") == std::string::npos &&
            errors.find("%Error") == std::string::npos) {
            throw std::invalid_argument("GHDL refuses the design:" + errors);
        }
        blame_tool("GHDL", errors, draft);
    }
    const std::string text = read_bytes(draft.folder() / "verilog");
    // GHDL keeps the case of the entity's declaration.
    const std::string lowered = support::lower_case('\n' + text);
    const std::size_t top =
        lowered.find(fmt::format("\nmodule {}\n", support::lower_case(sources.top)));
    if (top == std::string::npos || text.find("\nendmodule", top) == std::string::npos) {
        blame_tool("GHDL", " its Verilog is incomplete", draft);
    }
    rtl_sources verilog;
    verilog.top = text.substr(top + std::string_view{"module "}.size(), sources.top.size());
    verilog.files = {keep_generated(verilog.top + std::string{translated_suffix}, text)};
    return verilog;
}

void restore_vhdl_ports(const rtl_sources& sources, const build_draft& draft,
                        std::vector<port>& ports) {
    if (!synthesize(sources, draft, "vhdl").succeeded)
        blame_tool("GHDL", " on its second run", draft);
    const std::string synthesised = support::lower_case(read_bytes(draft.folder() / "vhdl"));
    const std::size_t start =
        synthesised.find(fmt::format("entity {} is", support::lower_case(sources.top)));
    const std::string entity =
        start == std::string::npos
            ? ""
            : synthesised.substr(start, synthesised.find("\nend", start) - start);
    for (port& each : ports) {
        each.ignores_case = true;
        if (is_ascending_vector(entity, support::lower_case(each.name))) {
            std::swap(each.type.left, each.type.right);
        }
        restore_range(synthesised, each);
    }
}

}  // namespace crosspoint::designs
