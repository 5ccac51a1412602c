#include "explore/plan/methods.hpp"

#include <crosspoint/explore/rare.hpp>
#include <crosspoint/tb/run.hpp>

#include <algorithm>
#include <cctype>

#include "tb/scenario/catalogue.hpp"

namespace crosspoint::explore {
namespace {

std::string shell_word(const std::string& text) {
    const auto is_plain = [](unsigned char letter) {
        return std::isalnum(letter) != 0 ||
               std::string_view("+,-./:_").find(static_cast<char>(letter)) != std::string::npos;
    };
    if (!text.empty() && std::all_of(text.begin(), text.end(), is_plain)) return text;
    std::string word = "'";
    for (const char letter : text) word += letter == '\'' ? "'\\''" : std::string(1, letter);
    return word + "'";
}

}  // namespace

const std::vector<std::string>& methods() {
    static const std::vector<std::string> names{"run", "solve", "rare"};
    return names;
}

tb::result evaluate(std::string_view method, const tb::scenario& subject) {
    if (method == "rare") return run_rare(subject, {.run = {.pairs = true}});
    return method == "solve" ? tb::solve(subject) : tb::run(subject, {.pairs = true});
}

std::string command_line(std::string_view method, const tb::settings& written) {
    std::string line = "crosspoint " + std::string(method == "rare" ? "run --rare" : method);
    for (const std::string& key : tb::key_names()) {
        const auto given = written.entries().find(key);
        if (given == written.entries().end()) continue;
        const tb::settings::entry& entry = given->second;
        const std::string text =
            tb::names_a_file(key) ? (entry.folder / entry.text).string() : entry.text;
        line += " --" + key + (text.starts_with('-') ? '=' : ' ') + shell_word(text);
    }
    return line;
}

}  // namespace crosspoint::explore
