#include "designs/verilator/invocation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "designs/library/library.hpp"
#include "designs/verilator/cache.hpp"
#include "designs/verilator/decoding.hpp"
#include "designs/verilator/glue.hpp"
#include "designs/verilator/vhdl.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

bool is_plain(const std::string& text) {
    return std::all_of(text.begin(), text.end(), [](unsigned char c) {
        return std::isalnum(c) != 0 || c == '/' || c == '.' || c == '_' || c == '-';
    });
}

/// The folder for decoded copies of the files in a search folder. It lies deep, so that a name
/// that starts with ../ still leads to a place of ours.
std::string decoded_folder(std::size_t index) {
    return fmt::format("crosspoint_{}_decoded/_/_/_/_", index);
}

void replace_all(std::string& text, const std::string& old, const std::string& with) {
    for (std::size_t at = text.find(old); at != std::string::npos;
         at = text.find(old, at + with.size())) {
        text.replace(at, old.size(), with);
    }
}

}  // namespace

invocation::invocation(const rtl_sources& sources)
    // With its optimisations on, Verilator 5.006 mis-simulates correct arbiters.
    : arguments_{"-O0",          "--no-timing", "-Wno-fatal", "-Wno-lint",
                 "-Wno-style",   "--Mdir",      ".",          "+libext+.sv+.v",
                 "--top-module", sources.top,   "--prefix",   std::string{model_class}},
      files_(sources.files) {
    arguments_.emplace_back(sources.assertions ? "--assert" : "--no-assert");
    // A wrapper connects plain vectors to enums. The first option lets 5.006 accept the second.
    arguments_.insert(arguments_.end(), {"-Wfuture-ENUMVALUE", "-Wno-ENUMVALUE"});
    // VHDL's names may be keywords of SystemVerilog.
    if (is_translated(sources)) {
        arguments_.insert(arguments_.end(), {"--default-language", "1364-2005"});
    }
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
    folders.push_back(library_folder());
    for (const fs::path& written : folders) {
        const fs::path folder = fs::canonical(written);
        if (std::count(search_folders_.begin(), search_folders_.end(), folder) != 0) continue;
        arguments_.push_back("-I" + decoded_folder(search_folders_.size()));
        search_folders_.push_back(folder);
        arguments_.push_back("-I" + plain(folder));
    }
    for (const fs::path& file : sources.files) {
        const std::string name = file.filename().string();
        const fs::path folder = fs::canonical(file.parent_path());
        arguments_.push_back(is_plain(name) && !needs_decoding(file)
                                 ? fmt::format("{}/{}", plain(folder), name)
                                 : link_to(folder / name, ".sv"));
    }
}

std::string invocation::plain(const fs::path& folder) {
    return is_plain(folder.string()) ? folder.string() : link_to(folder, "");
}

std::string invocation::link_to(const fs::path& path, const std::string& extension) {
    for (const auto& [link, target] : links_) {
        if (target == path.string()) return link;
    }
    links_.emplace_back(fmt::format("crosspoint_{}_link{}", links_.size(), extension), path);
    return links_.back().first;
}

void invocation::link_into(const fs::path& folder) const {
    for (const auto& [link, target] : links_) {
        fs::remove(folder / link);
        if (fs::is_regular_file(target) && needs_decoding(target)) {
            write_bytes(folder / link, decoded_text(target));
        } else {
            fs::create_symlink(target, folder / link);
        }
    }
    for (const auto& [index, name] : sources_named_in(files_, search_folders_)) {
        const fs::path file = search_folders_[index] / name;
        if (!needs_decoding(file)) continue;
        const fs::path copy = (decoded_folder(index) / name).lexically_normal();
        if (!copy.string().starts_with(fs::path(decoded_folder(index)).begin()->string())) {
            throw std::invalid_argument(fmt::format(
                "{} must be saved as UTF-8 to be included by that path", file.string()));
        }
        fs::create_directories(folder / decoded_folder(index));
        fs::create_directories(folder / copy.parent_path());
        write_bytes(folder / copy, decoded_text(file));
    }
}

std::string invocation::restore(std::string text) const {
    for (const auto& [link, target] : links_) replace_all(text, link, target);
    for (std::size_t index = 0; index < search_folders_.size(); ++index) {
        replace_all(text, decoded_folder(index), search_folders_[index].string());
    }
    return text;
}

}  // namespace crosspoint::designs
