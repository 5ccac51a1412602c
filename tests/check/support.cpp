#include "tests/check/support.hpp"

#include <cstdlib>

#include "designs/verilator/cache.hpp"

namespace crosspoint::check {

namespace fs = std::filesystem;

workspace::workspace(const std::string& name_prefix) {
    std::string pattern = fs::temp_directory_path() / (name_prefix + "-XXXXXX");
    if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("no temporary folder");
    folder_ = pattern;
    fs::create_directory_symlink(fs::absolute("examples/rtl"), folder_ / "examples");
    fs::create_directory_symlink(fs::absolute("tests/check/rtl"), folder_ / "rtl");
}

workspace::~workspace() {
    std::error_code ignored;
    fs::remove_all(folder_, ignored);
}

std::string workspace::write(const std::string& name, const std::string& text) const {
    fs::create_directories((folder_ / name).parent_path());
    designs::write_bytes(folder_ / name, text);
    return folder_ / name;
}

check_result workspace::check(const std::string& toml,
                              std::optional<std::uint64_t> random_steps) const {
    return run_check(designs::user_design{designs::read_arbiter_file(write("design.toml", toml))},
                     {.random_steps = random_steps, .out = folder_});
}

std::string workspace::refusal(const std::string& toml) const {
    try {
        check(toml, 1000);
        return "";
    } catch (const std::invalid_argument& problem) {
        return problem.what();
    }
}

std::string failed(const check_result& result) {
    std::string names;
    for (const property_result& each : result.properties) {
        if (each.outcome != tb::verdict::fail) continue;
        if (!names.empty()) names += ' ';
        names += each.name;
    }
    return names;
}

}  // namespace crosspoint::check
