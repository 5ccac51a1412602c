#include "cli/command.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <stdexcept>

#include "cli/columns.hpp"
#include "tb/scenario/key.hpp"

namespace crosspoint::cli {

std::string arguments::text(std::string_view name) const {
    const auto found = options.find(name);
    return found == options.end() ? "" : found->second;
}

tb::scenario::value arguments::parse(const tb::key& declared) const {
    try {
        return declared.parse({text(declared.name), {}, {}});
    } catch (const std::invalid_argument& problem) {
        throw std::invalid_argument(fmt::format("--{} {}", declared.name, problem.what()));
    }
}

std::int64_t arguments::integer(const std::string& name, double least, double most) const {
    return std::get<std::int64_t>(
        parse({.name = name, .type = tb::key_type::integer, .least = least, .most = most}));
}

std::filesystem::path arguments::output(const std::string& name,
                                        const std::vector<std::filesystem::path>& kept) const {
    if (!has(name)) return {};
    std::filesystem::path named = text(name);
    if (named.empty()) throw std::invalid_argument(fmt::format("--{} needs a name", name));
    for (const std::filesystem::path& each : kept) {
        std::error_code absent;
        if (!std::filesystem::equivalent(named, each, absent) || absent) continue;
        throw std::invalid_argument(
            fmt::format("--{} would overwrite {}, which is an input", name, each.string()));
    }
    return named;
}

tb::settings arguments::settings() const {
    tb::settings written = file.empty() ? tb::settings() : tb::settings::from_file(file);
    if (!file.empty() && written.entries().empty()) print_warning(file + " sets no key");
    for (const auto& [key, value] : keys) written.set(key, value);
    return written;
}

option format_option() {
    return {.name = "format",
            .help = "How to print the result",
            .value_name = "FORMAT",
            .choices = {"table", "json", "csv"},
            .fallback = "table"};
}

option strict_option() {
    return {.name = "strict", .help = "Exit with 3 if nothing could be confirmed"};
}

option effort_option() {
    return {.name = "effort",
            .help = "Cap on the work of splitting for a rare loss; 1 is about 20 seconds [1]",
            .value_name = "X"};
}

double effort_of(const arguments& given) {
    if (!given.has("effort")) return 1;
    return std::get<double>(given.parse({.name = "effort", .most = 1e4, .excludes_least = true}));
}

exit_code exit_code_of(tb::verdict outcome, const arguments& given) {
    if (outcome == tb::verdict::fail) return verdict_failed;
    return outcome != tb::verdict::pass && given.has("strict") ? unconfirmed : nothing_failed;
}

void tell(const std::string& message) {
    std::fprintf(stderr, "crosspoint: %s\n", printable(message).c_str());
}

void print_warning(const std::string& warning) {
    tell("warning: " + warning);
}

void write_output(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() ||
        std::fflush(stdout) != 0) {
        throw std::runtime_error(fmt::format("cannot write the result: {}", std::strerror(errno)));
    }
}

void write_both(const std::function<void()>& file, const std::function<void()>& standard_output) {
    try {
        file();
    } catch (const std::exception&) {
        standard_output();
        throw;
    }
    standard_output();
}

}  // namespace crosspoint::cli
