#include "tb/check/verilator/invocation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "tb/check/verilator/glue.hpp"

namespace crosspoint::tb::check {
namespace {

namespace fs = std::filesystem;

bool is_plain(const std::string& text) {
    return std::all_of(text.begin(), text.end(), [](unsigned char c) {
        return std::isalnum(c) != 0 || c == '/' || c == '.' || c == '_' || c == '-';
    });
}

}  // namespace

invocation::invocation(const rtl_sources& sources)
    // With its optimisations on, Verilator 5.006 mis-simulates correct arbiters.
    : arguments_{"-O0",          "--no-timing", "-Wno-fatal", "-Wno-lint",
                 "-Wno-style",   "--Mdir",      ".",          "+libext+.sv+.v",
                 "--top-module", sources.top,   "--prefix",   std::string{model_class}} {
    if (sources.assertions) arguments_.emplace_back("--assert");
    for (const auto& [name, value] : sources.parameters) {
        arguments_.push_back(fmt::format("-G{}={}", name, value));
    }
    for (const auto& [name, value] : sources.defines) {
        arguments_.push_back(fmt::format("-D{}={}", name, value));
    }
    // Verilator has one search path for includes and modules alike.
    std::vector<fs::path> folders = sources.include_folders;
    folders.insert(folders.end(), sources.library_folders.begin(), sources.library_folders.end());
    for (const fs::path& file : sources.files) folders.push_back(file.parent_path());
    for (const fs::path& written : folders) {
        const fs::path folder = fs::canonical(written);
        if (std::count(search_folders_.begin(), search_folders_.end(), folder) != 0) continue;
        search_folders_.push_back(folder);
        arguments_.push_back("-I" + plain(folder));
    }
    for (const fs::path& file : sources.files) {
        const std::string name = file.filename().string();
        const fs::path folder = fs::canonical(file.parent_path());
        arguments_.push_back(is_plain(name) ? fmt::format("{}/{}", plain(folder), name)
                                            : plain(folder / name, ".sv"));
    }
}

std::string invocation::plain(const fs::path& path, const std::string& extension) {
    if (is_plain(path.string())) return path.string();
    for (const auto& [link, target] : links_) {
        if (target == path.string()) return link;
    }
    links_.emplace_back(fmt::format("crosspoint_{}_link{}", links_.size(), extension), path);
    return links_.back().first;
}

void invocation::link_into(const fs::path& folder) const {
    for (const auto& [link, target] : links_) fs::create_symlink(target, folder / link);
}

std::string invocation::restore(std::string text) const {
    for (const auto& [link, target] : links_) {
        for (std::size_t at = text.find(link); at != std::string::npos;
             at = text.find(link, at + target.size())) {
            text.replace(at, link.size(), target);
        }
    }
    return text;
}

}  // namespace crosspoint::tb::check
