#include "check/tools/flat_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <set>
#include <sstream>
#include <stdexcept>

#include "check/tools/workshop.hpp"
#include "designs/file/tokens.hpp"
#include "designs/library/library.hpp"
#include "designs/verilator/invocation.hpp"
#include "designs/verilator/tools.hpp"
#include "designs/verilator/vhdl.hpp"

namespace crosspoint::check {
namespace {

namespace fs = std::filesystem;

std::string preprocessed(const designs::invocation& call) {
    const workshop shop;
    call.link_into(shop.folder());
    std::vector<std::string> words{"-E", "--pp-comments", "-DSYNTHESIS"};
    words.insert(words.end(), call.arguments().begin(), call.arguments().end());
    const support::program_result result =
        support::run_program(designs::find_verilator(), words, shop.folder(),
                             designs::reader_cpu_seconds, flat_source_name);
    if (!result.succeeded) {
        throw std::invalid_argument("Verilator's preprocessor fails, with SYNTHESIS defined:" +
                                    call.restore(designs::errors_in(result.output)));
    }
    return shop.take(flat_source_name);
}

/// The names in the text, less those that it declares as design units.
std::set<std::string_view> undeclared_names(std::string_view text) {
    std::set<std::string_view> used;
    std::set<std::string_view> declared;
    bool declares = false;
    for (const std::string_view word : tokens_of(text, designs::language::preprocessed_verilog)) {
        if (word == "automatic" || word == "static") continue;
        if (designs::is_verilog_name(word)) (declares ? declared : used).insert(word);
        declares = word == "module" || word == "interface" || word == "package";
    }
    for (const std::string_view name : declared) used.erase(name);
    return used;
}

/// Adds the files that Verilator would find by the name of a module. Returns whether there are any.
bool add_library_files(const std::string& text, const std::vector<fs::path>& folders,
                       std::vector<fs::path>& files) {
    const auto file_of = [&](const std::string& name) {
        std::error_code ignored;
        for (const fs::path& folder : folders) {
            for (const char* extension : {".sv", ".v"}) {
                fs::path file = folder / (name + extension);
                if (fs::is_regular_file(file, ignored)) return file;
            }
        }
        return fs::path{};
    };
    const std::size_t before = files.size();
    for (const std::string_view name : undeclared_names(text)) {
        const fs::path file = file_of(std::string{name});
        const auto is_it = [&](const fs::path& known) { return fs::equivalent(known, file); };
        if (!file.empty() && std::none_of(files.begin(), files.end(), is_it)) files.push_back(file);
    }
    return files.size() > before;
}

/// Moves the directives, such as `line 12 "a.sv" 0, out of the text and into the origins.
flat_text without_line_marks(const std::string& marked, const designs::invocation& call) {
    flat_text into;
    std::istringstream lines{marked};
    std::size_t next_line = 1;
    for (std::string line; std::getline(lines, line);) {
        if (!line.starts_with("`line ")) {
            (into.text += line) += '\n';
            ++next_line;
            continue;
        }
        const std::size_t start = line.find('"') + 1;
        into.origins[next_line] = {call.restore(line.substr(start, line.rfind('"') - start)),
                                   std::strtoul(line.c_str() + line.find(' '), nullptr, 10)};
    }
    return into;
}

flat_text flat_text_of(designs::rtl_sources all) {
    while (true) {
        const designs::invocation call{all};
        const std::string marked = preprocessed(call);
        if (!add_library_files(marked, call.search_folders(), all.files)) {
            return without_line_marks(marked, call);
        }
    }
}

}  // namespace

std::string flat_text::located(std::string message) const {
    const std::string mark = std::string{flat_source_name} + ':';
    for (std::size_t at = message.find(mark); at != std::string::npos;) {
        char* end = nullptr;
        const std::size_t line = std::strtoul(message.c_str() + at + mark.size(), &end, 10);
        auto origin = origins.upper_bound(line);
        std::size_t length = mark.size();
        if (origin != origins.begin()) {
            --origin;
            const auto& [file, first] = origin->second;
            const std::string place = fmt::format("{}:{}", file, first + line - origin->first);
            message.replace(at, end - (message.c_str() + at), place);
            length = place.size();
        }
        at = message.find(mark, at + length);
    }
    return message;
}

flat_source flatten(const designs::rtl_sources& sources) {
    flat_source flat{.top = sources.top, .parameters = sources.parameters};
    flat.is_verilog_2005 = designs::is_translated(sources);
    designs::rtl_sources all = sources;
    std::erase_if(all.files, [](const fs::path& file) { return file.extension() == ".vlt"; });
    flat.for_slang = flat_text_of(all);
    all.defines.emplace_back("YOSYS", "1");
    flat.for_built_in = flat_text_of(all);
    return flat;
}

flat_source flatten_library(std::string top, designs::assignments parameters) {
    flat_source flat{.top = std::move(top), .parameters = std::move(parameters), .is_ours = true};
    for (const designs::library_file& each : designs::library_files()) {
        if (each.name.ends_with(".sv")) flat.for_built_in.text += each.text;
    }
    return flat;
}

}  // namespace crosspoint::check
