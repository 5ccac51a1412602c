#include "designs/init/source_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <optional>
#include <set>
#include <stdexcept>
#include <utility>

#include "designs/file/rtl_module.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;

constexpr int most_folders_up = 3;
constexpr std::size_t most_entries_listed = 50'000;
constexpr std::size_t most_neighbours_read = 200;

bool is_unit_file(const fs::path& file) {
    return is_vhdl(file) || file.extension() == ".sv" || file.extension() == ".v";
}

bool is_named(const declared_unit& unit, const std::string& name, const fs::path& home) {
    return is_vhdl(home) ? support::lower_case(unit.name) == support::lower_case(name)
                         : unit.name == name;
}

/// Whether a folder holds many projects, or other people's.
bool is_beyond_a_project(const fs::path& folder) {
    std::error_code ignored;
    const char* home = std::getenv("HOME");
    return folder == folder.root_path() || (home != nullptr && folder == fs::path{home}) ||
           (fs::status(folder, ignored).permissions() & fs::perms::sticky_bit) != fs::perms::none;
}

/// The files in and around a folder, the nearest first.
std::vector<fs::path> files_around(const fs::path& start) {
    std::vector<fs::path> files;
    std::size_t entries = 0;
    std::error_code error;
    fs::path done;
    for (int up = 0; up <= most_folders_up; ++up) {
        const fs::path folder = up == 0 ? start : done.parent_path();
        const bool is_shared = is_beyond_a_project(folder);
        if (up > 0 && (is_shared || fs::exists(done / ".git", error))) break;
        std::vector<std::pair<int, fs::path>> ring;
        for (fs::recursive_directory_iterator
                 each{folder, fs::directory_options::skip_permission_denied, error},
             end;
             each != end && ++entries < most_entries_listed; each.increment(error)) {
            if (is_shared || each->path() == done ||
                each->path().filename().string().starts_with('.')) {
                each.disable_recursion_pending();
            }
            if (each->is_regular_file(error)) ring.emplace_back(each.depth(), each->path());
        }
        std::sort(ring.begin(), ring.end());
        for (auto& [depth, file] : ring) files.push_back(std::move(file));
        if (is_shared) break;
        done = folder;
    }
    return files;
}

class source_finder {
public:
    explicit source_finder(const std::vector<fs::path>& given) : given_(given) {
        for (const fs::path& file : given) summary_of(file);
    }

    found_sources run(const std::string& top) {
        found_.top = top_named(top);
        for (const fs::path& file : given_) add(file, true);
        found_.has_added_files = found_.files.size() > given_.size();
        return std::move(found_);
    }

private:
    const source_summary& summary_of(const fs::path& file) {
        const auto known = summaries_.find(file);
        return known != summaries_.end() ? known->second : summaries_[file] = scan_source(file);
    }

    bool declares(const fs::path& file, const std::string& name) {
        const std::vector<declared_unit>& units = summary_of(file).units;
        return std::any_of(units.begin(), units.end(),
                           [&](const declared_unit& each) { return is_named(each, name, file); });
    }

    declared_unit top_named(const std::string& name) {
        std::vector<declared_unit> modules;
        std::vector<std::string> names;
        std::set<std::string> used;
        for (const fs::path& file : given_) {
            const source_summary& summary = summary_of(file);
            for (const std::string& each : summary.uses) used.insert(support::lower_case(each));
            for (const declared_unit& unit : summary.units) {
                if (!unit.has_ports) continue;
                if (is_named(unit, name, file)) return unit;
                modules.push_back(unit);
                names.push_back(unit.name);
            }
        }
        std::erase_if(modules, [&](const declared_unit& each) {
            return used.contains(support::lower_case(each.name));
        });
        if (name.empty() && modules.size() == 1) return modules.front();
        if (names.empty()) throw std::invalid_argument(given_.front().string() + ": has no module");
        throw std::invalid_argument(fmt::format(
            "{}; the modules are {}",
            name.empty() ? "--top is needed" : "there is no module " + support::in_quotes(name),
            fmt::join(names, ", ")));
    }

    const std::vector<fs::path>& around(const fs::path& file) {
        const auto [place, is_new] = listings_.try_emplace(file.parent_path());
        if (is_new) place->second = files_around(file.parent_path());
        return place->second;
    }

    std::optional<fs::path> home_of(const std::string& unit, const fs::path& user) {
        for (const std::vector<fs::path>* known : {&given_, &std::as_const(found_.files)}) {
            for (const fs::path& file : *known) {
                if (declares(file, unit)) return file;
            }
        }
        const std::string stem = support::lower_case(unit);
        // Its own name first, then one such as `name_pkg`, then any in the same folder.
        for (const int leniency : {0, 1, 2}) {
            std::size_t read = 0;
            for (const fs::path& file : around(user)) {
                const std::string name = support::lower_case(file.stem().string());
                const bool is_likely = leniency == 0 ? name == stem
                                       : leniency == 1
                                           ? name.starts_with(stem) || name.ends_with(stem)
                                           : file.parent_path() == user.parent_path();
                if (!is_likely || !is_unit_file(file) || ++read > most_neighbours_read) continue;
                try {
                    if (declares(file, unit)) return file;
                } catch (const std::invalid_argument&) {
                    // A neighbour that is no text is nobody's concern.
                }
            }
        }
        return std::nullopt;
    }

    void add_include(const std::string& name, const fs::path& user) {
        for (const fs::path& file : around(user)) {
            const std::string path = file.string();
            if (!path.ends_with('/' + name)) continue;
            const fs::path folder = path.substr(0, path.size() - name.size() - 1);
            std::vector<fs::path>& folders = found_.include_folders;
            if (std::find(folders.begin(), folders.end(), folder) == folders.end()) {
                folders.push_back(folder);
            }
            return add(file, false);
        }
    }

    void add(const fs::path& file, bool is_listed) {
        if (!visited_.insert(file).second) return;
        const source_summary& summary = summary_of(file);
        for (const std::string& name : summary.includes) add_include(name, file);
        for (const std::string& unit : std::set(summary.uses.begin(), summary.uses.end())) {
            if (declares(file, unit)) continue;
            if (const std::optional<fs::path> home = home_of(unit, file)) add(*home, true);
        }
        if (is_listed) found_.files.push_back(file);
    }

    const std::vector<fs::path>& given_;
    std::map<fs::path, source_summary> summaries_;
    std::map<fs::path, std::vector<fs::path>> listings_;
    std::set<fs::path> visited_;
    found_sources found_;
};

}  // namespace

found_sources find_sources(const std::vector<fs::path>& given, const std::string& top) {
    return source_finder{given}.run(top);
}

}  // namespace crosspoint::designs
