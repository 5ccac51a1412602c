#include "designs/verilator/build.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>
#include <sstream>

#include <array>
#include "designs/verilator/elaboration.hpp"
#include "designs/verilator/glue.hpp"
#include "designs/verilator/manifest.hpp"
#include "designs/verilator/tools.hpp"
#include "designs/verilator/vhdl.hpp"
#include "support/process.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

constexpr unsigned compiler_cpu_seconds = 1800;
constexpr std::array compiler_flags{"-std=c++17", "-w",       "-pipe",
                                    "-fPIC",      "-pthread", "-fvisibility=hidden"};

/// The more C++ a design makes, the sooner optimising it takes longer than a check gains.
const char* optimisation_for(std::uintmax_t generated_bytes) {
    return generated_bytes > (8U << 20) ? "-Og" : generated_bytes > (4U << 20) ? "-O1" : "-O2";
}

struct toolchain {
    fs::path verilator = find_verilator();
    fs::path compiler = find_compiler();

    [[nodiscard]] std::string identity() const {
        return runtime_source() + design_source({}, {}) + identity_of(verilator) +
               identity_of(compiler) + fmt::to_string(fmt::join(compiler_flags, " "));
    }
};

void run_compiler(const toolchain& tools, const build_draft& draft,
                  std::vector<std::string> words) {
    std::string root = support::run_program(tools.verilator, {"--getenv", "VERILATOR_ROOT"},
                                            draft.folder(), reader_cpu_seconds)
                           .output;
    root.erase(root.find_last_not_of('\n') + 1);
    words.insert(words.begin(), {"-I" + root + "/include", "-I" + root + "/include/vltstd"});
    words.insert(words.begin(), compiler_flags.begin(), compiler_flags.end());
    const support::program_result result =
        support::run_program(tools.compiler, words, draft.folder(), compiler_cpu_seconds);
    if (!result.succeeded) {
        blame_tool("compiling the C++ that Verilator made", errors_in(result.output), draft);
    }
}

// Two thirds of a small design's build, so all designs share it.
fs::path compile_runtime(const toolchain& tools) {
    const std::string name = fingerprint(tools.identity());
    fs::path object = cache_folder() / ("runtime-" + name) / name / "runtime.o";
    if (fs::exists(object)) return object;
    const build_draft draft{"runtime-" + name};
    if (fs::exists(object)) return object;
    write_bytes(draft.folder() / "runtime.cpp", runtime_source());
    run_compiler(tools, draft, {"-O0", "-c", "runtime.cpp"});
    return draft.publish(name, {"runtime.o"}) / "runtime.o";
}

// Every file that Verilator read, and every place where a new file would hide one of them.
std::set<std::string> watched_files(const invocation& call, const fs::path& scratch) {
    std::set<std::string> files;
    std::istringstream lines{read_bytes(scratch / fmt::format("{}__verFiles.dat", model_class))};
    for (std::string line; std::getline(lines, line);) {
        if (!line.starts_with("S ")) continue;
        const std::size_t start = line.find('"') + 1;
        const std::string file = call.restore(line.substr(start, line.rfind('"') - start));
        if (fs::path{file}.filename() == "verilator_bin") continue;
        if (file.starts_with(stub_folder)) continue;
        files.insert(file);
        for (const fs::path& found_in : call.search_folders()) {
            const std::string prefix = (found_in / "").string();
            if (!file.starts_with(prefix)) continue;
            for (const fs::path& other : call.search_folders()) {
                files.insert((other / file.substr(prefix.size())).string());
            }
        }
    }
    return files;
}

void compile_model(const toolchain& tools, const build_draft& draft, std::vector<port> ports) {
    const fs::path& scratch = draft.folder();
    const std::string header = read_bytes(scratch / fmt::format("{}.h", model_class));
    for (port& each : ports) {
        const std::string renamed = "__SYM__" + each.member;  // If it is a keyword of C++.
        for (const char follower : {',', ')', ';'}) {
            if (header.find(renamed + follower) != std::string::npos) each.member = renamed;
        }
    }
    std::vector<std::string> generated;
    std::uintmax_t bytes = 0;
    for (const fs::directory_entry& file : fs::directory_iterator{scratch}) {
        if (file.path().extension() != ".cpp") continue;
        generated.push_back(file.path().filename().string());
        bytes += file.file_size();
    }
    std::sort(generated.begin(), generated.end());
    write_bytes(scratch / "design.cpp", design_source(generated, ports));
    // Clang leaves the run-time library's questions about atomics to libatomic.
    run_compiler(
        tools, draft,
        {optimisation_for(bytes), "-shared", "-Wl,--no-undefined", "design.cpp",
         compile_runtime(tools).string(), "-Wl,--as-needed", "-latomic", "-o", "design.so"});
}

/// Stands for all that decides a build, except for the contents of files, which its manifest has.
/// The search folders change with our own library, and when a link to a folder is pointed
/// elsewhere.
std::string entry_of(const toolchain& tools, const rtl_sources& sources) {
    std::string recipe = tools.identity() + to_bytes(sources);
    if (is_vhdl(sources.files.front())) recipe += translator_identity();
    const invocation call{sources};
    for (const std::string& argument : call.arguments()) (recipe += argument) += '\0';
    for (const fs::path& folder : call.search_folders()) (recipe += folder.string()) += '\0';
    return "design-" + fingerprint(recipe);
}

compiled_design load_build(const fs::path& folder, module_outline outline, bool was_cached) {
    // It is in use, and so not stale.
    std::error_code ignored;
    fs::last_write_time(folder, fs::file_time_type::clock::now(), ignored);
    invocation call{outline.verilog};
    return {std::move(outline), support::shared_object{folder / "design.so"}, std::move(call),
            was_cached};
}

std::optional<compiled_design> find_build(const std::string& entry) {
    for (const fs::path& folder : builds_of(entry)) {
        std::optional<manifest> built = read_manifest(folder / "manifest");
        if (built && built->name() == folder.filename() && fs::exists(folder / "design.so")) {
            return load_build(folder, std::move(built->outline), true);
        }
    }
    return std::nullopt;
}

}  // namespace

module_outline outline_design(const rtl_sources& sources) {
    const build_draft draft{"outline-" + fingerprint(to_bytes(sources))};
    return elaborate(sources, draft);
}

compiled_design compile_design(const rtl_sources& sources) {
    const toolchain tools;
    const std::string entry = entry_of(tools, sources);
    if (auto found = find_build(entry)) return std::move(*found);
    const build_draft draft{entry};
    if (auto found = find_build(entry)) return std::move(*found);

    manifest built{.outline = elaborate(sources, draft)};
    built.files = watched_files(invocation{built.outline.verilog}, draft.folder());
    for (const fs::path& file : sources.files) built.files.insert(file.string());
    for (const fs::path& file : built.outline.verilog.files) built.files.insert(file.string());
    const std::string name = built.name();
    compile_model(tools, draft, built.outline.ports);
    write_bytes(draft.folder() / "manifest", to_bytes(built));
    return load_build(draft.publish(name, {"design.so", "manifest"}), std::move(built.outline),
                      false);
}

}  // namespace crosspoint::designs
