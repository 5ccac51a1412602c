// `.f` lists, as simulators read them: files and options, between any white space.

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <deque>
#include <sstream>

#include "designs/file/literals.hpp"
#include "designs/file/rtl_module.hpp"
#include "support/text/line_reader.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

struct list_word {
    std::string text;
    std::string origin;  ///< "FILE:LINE"

    [[nodiscard]] std::invalid_argument error(std::string_view problem) const {
        return std::invalid_argument(fmt::format("{}: {}", origin, problem));
    }
};

/// Takes one word from the front of `rest`. Quotes keep its spaces, and stay only around a value.
std::string take_word(std::string_view& rest) {
    std::string word;
    bool quoted = false;
    bool keeps_quotes = false;
    for (; !rest.empty() && (quoted || (rest[0] != ' ' && rest[0] != '\t'));
         rest.remove_prefix(1)) {
        if (rest.starts_with("\\ ") || rest.starts_with("\\\"")) {
            rest.remove_prefix(1);
        } else if (rest[0] == '"') {
            if (!quoted) keeps_quotes = word.ends_with('=');
            quoted = !quoted;
            if (!keeps_quotes) continue;
        }
        word += rest[0];
    }
    return word;
}

std::deque<list_word> words_of_list(const fs::path& list) {
    support::line_reader lines{support::input_file{list}};
    std::deque<list_word> words;
    bool in_comment = false;
    while (const auto line = lines.next()) {
        for (std::string_view rest = support::trimmed(*line); !rest.empty();
             rest = support::trimmed(rest)) {
            if (in_comment || rest.starts_with("/*")) {
                const std::size_t end = rest.find("*/");
                in_comment = end == std::string_view::npos;
                rest.remove_prefix(in_comment ? rest.size() : end + 2);
            } else if (rest.starts_with("//") || rest.starts_with('#') || rest == "\\") {
                break;
            } else {
                words.push_back(
                    {take_word(rest), fmt::format("{}:{}", list.string(), lines.line())});
            }
        }
    }
    return words;
}

/// Replaces $NAME, ${NAME} and $(NAME).
std::string with_variables(const list_word& word, std::string text) {
    const auto is_name = [](unsigned char each) { return std::isalnum(each) != 0 || each == '_'; };
    for (std::size_t at = text.find('$'); at != std::string::npos; at = text.find('$', at)) {
        const bool braced = at + 1 < text.size() && (text[at + 1] == '{' || text[at + 1] == '(');
        const std::size_t first = at + (braced ? 2 : 1);
        std::size_t end = first;
        while (end < text.size() && is_name(text[end])) ++end;
        const std::string name = text.substr(first, end - first);
        const char* const value = std::getenv(name.c_str());
        if (value == nullptr) {
            throw word.error(fmt::format("the environment variable ${} is not set", name));
        }
        text.replace(at, end - at + (braced ? 1 : 0), value);
        at += std::string_view{value}.size();
    }
    return text;
}

std::pair<std::string, std::string> name_and_value(const std::string& text) {
    const std::size_t sign = text.find('=');
    if (sign == std::string::npos) return {text, "1"};
    return {text.substr(0, sign), text.substr(sign + 1)};
}

class list_reader {
public:
    list_reader(rtl_sources& sources, const fs::path& project)
        : sources_(sources), project_(project) {}

    void add(const fs::path& file) {
        const std::string extension = support::lower_case(file.extension().string());
        if (extension == ".f" || extension == ".flist" || extension == ".vc") return read(file);
        // Lists that include each other often share a package.
        if (std::none_of(sources_.files.begin(), sources_.files.end(),
                         [&](const fs::path& known) { return fs::equivalent(known, file); })) {
            sources_.files.push_back(file);
        }
    }

private:
    void read(const fs::path& list) {
        open_lists_.push_back(list);
        for (std::deque<list_word> words = words_of_list(list); !words.empty();) {
            const list_word word = words.front();
            words.pop_front();
            if (word.text.starts_with('+')) {
                read_plus_option(word);
            } else if (word.text.starts_with('-')) {
                read_dash_option(word, words);
            } else {
                add(closed(word, find(word, word.text, fs::file_type::regular)));
            }
        }
        open_lists_.pop_back();
    }

    void read_plus_option(const list_word& word) {
        std::istringstream parts{word.text.substr(1)};
        std::string name;
        std::getline(parts, name, '+');
        for (std::string part; std::getline(parts, part, '+');) {
            if (name == "incdir") add_folder(word, part, sources_.include_folders);
            if (name == "define" && !part.empty()) sources_.defines.push_back(name_and_value(part));
        }
    }

    /// Options that mean nothing to us are passed over, with their value if they take one.
    void read_dash_option(const list_word& word, std::deque<list_word>& rest) {
        const std::string name = word.text.substr(word.text.starts_with("--") ? 2 : 1);
        const auto value = [&] {
            if (rest.empty()) throw word.error(fmt::format("{} needs a value", word.text));
            std::string next = rest.front().text;
            rest.pop_front();
            return next;
        };
        const auto joined_value = [&] { return name.size() > 1 ? name.substr(1) : value(); };
        constexpr std::array<std::string_view, 10> with_value{
            "top", "top-module", "timescale", "Mdir",   "default-language",
            "o",   "l",          "work",      "CFLAGS", "LDFLAGS"};
        if (name == "f" || name == "F" || name == "file") {
            read(closed(word, find(word, value(), fs::file_type::regular)));
        } else if (name == "v") {
            add(closed(word, find(word, value(), fs::file_type::regular)));
        } else if (name == "y") {
            add_folder(word, value(), sources_.library_folders);
        } else if (name == "incdir" || name.starts_with('I')) {
            add_folder(word, name == "incdir" ? value() : joined_value(), sources_.include_folders);
        } else if (name == "define" || name.starts_with('D')) {
            sources_.defines.push_back(name_and_value(name == "define" ? value() : joined_value()));
        } else if (name.starts_with('G')) {
            add_parameter(word, joined_value());
        } else if (std::count(with_value.begin(), with_value.end(), name) != 0) {
            value();
        }
    }

    /// As on a command line, the last value of a name counts.
    void add_parameter(const list_word& word, const std::string& assignment) {
        const auto given = name_and_value(assignment);
        std::erase_if(sources_.parameters,
                      [&](const auto& each) { return each.first == given.first; });
        sources_.parameters.emplace_back(parameter_name(given.first, word.origin),
                                         literal_of_word(given.second, word.origin));
    }

    void add_folder(const list_word& word, const std::string& name,
                    std::vector<fs::path>& to) const {
        to.push_back(find(word, name, fs::file_type::directory));
    }

    [[nodiscard]] fs::path find(const list_word& word, const std::string& name,
                                fs::file_type type) const {
        const fs::path written = with_variables(word, name);
        std::vector<fs::path> starts;
        for (const fs::path& list : open_lists_) starts.insert(starts.begin(), list.parent_path());
        starts.insert(starts.end(), {project_, fs::current_path()});
        for (const fs::path& start : starts) {
            std::error_code ignored;
            if (fs::status(start / written, ignored).type() == type) {
                return fs::absolute(start / written);
            }
        }
        throw word.error(fmt::format("there is no {} {}",
                                     type == fs::file_type::directory ? "folder" : "file",
                                     (starts.front() / written).string()));
    }

    /// `file`, unless it is a list that is being read.
    [[nodiscard]] fs::path closed(const list_word& word, fs::path file) const {
        for (const fs::path& list : open_lists_) {
            if (fs::equivalent(list, file)) throw word.error(file.string() + " includes itself");
        }
        return file;
    }

    rtl_sources& sources_;
    const fs::path& project_;
    std::vector<fs::path> open_lists_;
};

}  // namespace

void add_source(const fs::path& file, rtl_sources& to, const fs::path& project) {
    list_reader{to, project}.add(fs::absolute(file));
}

}  // namespace crosspoint::designs
