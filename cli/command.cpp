#include "cli/command.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <stdexcept>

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

tb::settings arguments::settings() const {
    tb::settings written = file.empty() ? tb::settings() : tb::settings::from_file(file);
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

void print_warning(const std::string& warning) {
    std::fprintf(stderr, "crosspoint: warning: %s\n", warning.c_str());
}

void write_output(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() ||
        std::fflush(stdout) != 0) {
        throw std::runtime_error(fmt::format("cannot write the result: {}", std::strerror(errno)));
    }
}

}  // namespace crosspoint::cli
