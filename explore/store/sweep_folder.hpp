#pragma once

#include <crosspoint/tb/result.hpp>

#include <nlohmann/json_fwd.hpp>

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "explore/plan/plan.hpp"

/// The stored form of a sweep, which docs/exploration.md describes and later releases must open:
/// sweep.json says which sweep it is, and points/N.json holds the record of one point. All else in
/// the folder is derived from these. Several processes may add to one folder at once.
namespace crosspoint::explore {

using json = nlohmann::ordered_json;

class sweep_folder {
public:
    /// Throws std::invalid_argument unless `folder` holds a sweep in a format that we know.
    explicit sweep_folder(std::filesystem::path folder);
    /// Creates it if need be. Throws std::invalid_argument if it holds another sweep, or files of
    /// ours that belong to no sweep.
    sweep_folder(const std::filesystem::path& folder, const sweep_plan& plan,
                 const std::string& title);
    static bool exists(const std::filesystem::path& folder);

    /// Copies into `folder` the points that it lacks. All must hold the same sweep.
    static sweep_folder merge(const std::vector<std::filesystem::path>& parts,
                              const std::filesystem::path& folder);

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    [[nodiscard]] const json& manifest() const { return *manifest_; }
    [[nodiscard]] std::size_t size() const;
    /// The release that began the sweep, unless it is this one.
    [[nodiscard]] std::optional<std::string> other_release() const;

    /// Null for a point that is missing or damaged. Throws std::invalid_argument for a point of
    /// another sweep.
    [[nodiscard]] json read(std::size_t point) const;
    [[nodiscard]] bool has_result(std::size_t point) const;
    /// Changes whenever a point is stored.
    [[nodiscard]] std::vector<std::uintmax_t> state() const;
    void store(std::size_t point, const std::string& record) const;

private:
    [[nodiscard]] std::filesystem::path file_of(std::size_t point) const;

    std::filesystem::path path_;
    std::shared_ptr<const json> manifest_;
};

std::string record_of(const sweep_plan& plan, std::size_t point, const tb::result& outcome);
std::string record_of_failure(const sweep_plan& plan, std::size_t point, const std::string& error);

/// The names of the breakdowns in a result that have a row for each port, pair or path.
std::vector<std::string> tables_by_port(const json& result);

/// On one line, with bytes that are not UTF-8 replaced.
std::string compact(const json& document);

/// The same for an object with fields, less its closing brace, so that a long one can follow as
/// text.
std::string opened(const json& document);

}  // namespace crosspoint::explore
