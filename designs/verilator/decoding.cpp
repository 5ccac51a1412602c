#include "designs/verilator/decoding.hpp"

#include <fstream>
#include <set>

#include "designs/file/tokens.hpp"
#include "designs/verilator/cache.hpp"
#include "support/text/line_reader.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

std::set<std::string> file_names_in(std::string_view text) {
    std::set<std::string_view> words;
    std::set<std::string> names;
    std::string_view before;
    for (const std::string_view token : tokens_of(text, language::verilog)) {
        if (is_verilog_name(token)) words.insert(token);
        if (token.size() > 2 && token.starts_with('"')) {
            const std::string_view quoted = token.substr(1, token.size() - 2);
            const std::string extension = fs::path(quoted).extension();
            const bool is_source = extension.starts_with(".sv") || extension.starts_with(".v");
            if (is_source || before == "`include") names.emplace(quoted);
        }
        before = token;
    }
    for (const std::string_view word : words) {
        for (const char* extension : {".sv", ".v"}) names.insert(std::string(word) + extension);
    }
    return names;
}

}  // namespace

bool needs_decoding(const fs::path& file) {
    std::string start(4096, ' ');
    std::ifstream{file, std::ios::binary}.read(start.data(), std::ssize(start));
    const auto has = [&](char byte) { return start.find(byte) != std::string::npos; };
    return start.starts_with("\xff\xfe") || start.starts_with("\xfe\xff") || start[0] == '\0' ||
           start[1] == '\0' || (has('\r') && !has('\n'));
}

std::string decoded_text(const fs::path& file) {
    support::line_reader lines{support::input_file{file}};
    std::string text;
    while (const auto line = lines.next()) text.append(*line) += '\n';
    return text;
}

std::vector<found_source> sources_named_in(std::vector<fs::path> files,
                                           const std::vector<fs::path>& folders) {
    std::vector<found_source> found;
    std::set<std::string> tried;
    while (!files.empty()) {
        const fs::path file = std::move(files.back());
        files.pop_back();
        const std::string text = needs_decoding(file) ? decoded_text(file) : read_bytes(file);
        for (const std::string& name : file_names_in(text)) {
            if (!tried.insert(name).second) continue;
            for (std::size_t folder = 0; folder < folders.size(); ++folder) {
                std::error_code ignored;
                if (!fs::is_regular_file(folders[folder] / name, ignored)) continue;
                found.push_back({folder, name});
                files.push_back(folders[folder] / name);
                break;
            }
        }
    }
    return found;
}

}  // namespace crosspoint::designs
