#include "designs/verilator/build.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <iomanip>
#include <optional>
#include <set>
#include <sstream>

#include "designs/verilator/cache.hpp"
#include "designs/verilator/glue.hpp"
#include "support/process.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

constexpr unsigned verilator_cpu_seconds = 300;
constexpr unsigned compiler_cpu_seconds = 1800;

/// The more C++ a design makes, the sooner optimising it takes longer than a check gains.
const char* optimisation_for(std::uintmax_t generated_bytes) {
    return generated_bytes > (8U << 20) ? "-Og" : generated_bytes > (4U << 20) ? "-O1" : "-O2";
}

struct toolchain {
    fs::path verilator, compiler;

    [[nodiscard]] std::string identity() const {
        std::string text = runtime_source() + design_source({}, {});
        for (const fs::path& tool : {verilator, compiler}) {
            text += fmt::format("{} {} {}\n", tool.string(), fs::file_size(tool),
                                fs::last_write_time(tool).time_since_epoch().count());
        }
        return text;
    }
};

toolchain find_tools() {
    // `verilator` is a script that hands its arguments to `verilator_bin` through a shell.
    std::optional<fs::path> verilator = support::find_program("verilator_bin");
    if (const auto script = verilator ? std::nullopt : support::find_program("verilator")) {
        verilator = support::find_program(
            fs::canonical(*script).replace_filename("verilator_bin").string());
    }
    if (!verilator) {
        throw std::invalid_argument(
            "checking RTL needs Verilator 5, which is not on PATH (on Debian: apt install "
            "verilator)");
    }
    const char* chosen = std::getenv("CXX");
    std::optional<fs::path> compiler =
        chosen != nullptr ? support::find_program(chosen) : std::nullopt;
    for (const char* name : {"c++", "g++", "clang++"}) {
        if (!compiler) compiler = support::find_program(name);
    }
    if (!compiler) {
        throw std::invalid_argument(
            "checking RTL needs a C++ compiler, and none is on PATH (on Debian: apt install g++)");
    }
    return {*verilator, *compiler};
}

// The first errors with the source lines that follow them, without the warnings.
std::string errors_in(const std::string& output) {
    std::istringstream lines{output};
    std::string errors;
    bool in_error = !output.starts_with('%') && !output.starts_with('-');
    int room = 30;
    for (std::string line; room > 0 && std::getline(lines, line);) {
        if (line.starts_with('%') || line.starts_with("-Info")) {
            in_error = line.starts_with("%Error") && !line.starts_with("%Error: Exiting due to");
        }
        if (in_error) {
            errors += '\n' + line;
            --room;
        }
    }
    return errors;
}

void run_compiler(const toolchain& tools, const fs::path& folder, std::vector<std::string> words) {
    std::string root = support::run_program(tools.verilator, {"--getenv", "VERILATOR_ROOT"}, folder,
                                            verilator_cpu_seconds)
                           .output;
    root.erase(root.find_last_not_of('\n') + 1);
    words.insert(words.begin(), {"-std=c++17", "-w", "-fPIC", "-pthread", "-fvisibility=hidden",
                                 "-I" + root + "/include", "-I" + root + "/include/vltstd"});
    const support::program_result result =
        support::run_program(tools.compiler, words, folder, compiler_cpu_seconds);
    if (!result.succeeded) {
        throw std::invalid_argument("the C++ that Verilator made of the design does not build:" +
                                    errors_in(result.output));
    }
}

// Two thirds of a small design's build, so all designs share it.
fs::path compile_runtime(const toolchain& tools) {
    const cache_entry entry{"runtime-" + fingerprint(tools.identity())};
    fs::path object = entry.folder() / "runtime.o";
    if (fs::exists(object)) return object;
    const fs::path scratch = entry.start_afresh();
    write_bytes(scratch / "runtime.cpp", runtime_source());
    run_compiler(tools, scratch, {"-O0", "-c", "runtime.cpp"});
    fs::rename(scratch / "runtime.o", object);
    return object;
}

void verilate(const toolchain& tools, const invocation& call, const fs::path& scratch) {
    call.link_into(scratch);
    for (const char* output : {"--xml-only", "--cc"}) {
        std::vector<std::string> words = call.arguments();
        words.emplace_back(output);
        const support::program_result result =
            support::run_program(tools.verilator, words, scratch, verilator_cpu_seconds);
        if (!result.succeeded) {
            throw std::invalid_argument("Verilator refuses the design:" +
                                        call.restore(errors_in(result.output)));
        }
    }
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

struct manifest {
    std::set<std::string> files;
    std::vector<port> ports;

    /// Named by content, since the loader would not reload a name that it knows.
    [[nodiscard]] std::string library_name() const {
        std::string contents;
        for (const std::string& file : files) contents += file + fingerprint(read_bytes(file));
        return fingerprint(contents) + ".so";
    }
};

manifest read_manifest(const fs::path& folder) {
    manifest built;
    std::istringstream files{read_bytes(folder / "files")};
    for (std::string file; files >> std::quoted(file);) built.files.insert(file);
    std::istringstream ports{read_bytes(folder / "ports")};
    for (port each; ports >> each;) built.ports.push_back(each);
    return built;
}

void write_manifest(const fs::path& folder, const manifest& built) {
    std::ostringstream files;
    for (const std::string& file : built.files) files << std::quoted(file) << '\n';
    write_bytes(folder / "files", files.str());
    std::ostringstream ports;
    for (const port& each : built.ports) ports << each;
    write_bytes(folder / "ports", ports.str());
}

void compile_model(const toolchain& tools, const fs::path& scratch, std::vector<port> ports) {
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
    run_compiler(tools, scratch,
                 {optimisation_for(bytes), "-shared", "-Wl,--no-undefined", "design.cpp",
                  compile_runtime(tools).string(), "-o", "design.so"});
}

}  // namespace

compiled_design compile_design(const rtl_sources& sources) {
    const toolchain tools = find_tools();
    const invocation call{sources};
    const std::string words = call.restore(fmt::to_string(fmt::join(call.arguments(), "\n")));
    const cache_entry entry{"design-" + fingerprint(tools.identity() + words)};

    manifest built = read_manifest(entry.folder());
    fs::path library = entry.folder() / built.library_name();
    const bool cached = fs::exists(library);
    if (!cached) {
        const fs::path scratch = entry.start_afresh();
        verilate(tools, call, scratch);
        built.files = watched_files(call, scratch);
        library = entry.folder() / built.library_name();
        built.ports = read_ports(scratch / fmt::format("{}.xml", model_class));
        compile_model(tools, scratch, built.ports);
        write_manifest(entry.folder(), built);
        fs::rename(scratch / "design.so", library);
    }
    return {support::shared_object{library}, std::move(built.ports), call, cached};
}

}  // namespace crosspoint::designs
