#pragma once

#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

/// The keys of docs/keys.md: `settings` collects them as text, and a `scenario` checks them.
/// Bad input throws std::invalid_argument, which names the key, or the file and line.
namespace crosspoint::tb {

/// Scenario keys as the user wrote them, not yet checked.
class settings {
public:
    /// The value of one key, and where it was written.
    struct entry {
        std::string text;              ///< As on a command line; a list has commas.
        std::string origin;            ///< "FILE:LINE", or empty.
        std::filesystem::path folder;  ///< What a relative path starts from.
    };
    using entry_map = std::map<std::string, entry, std::less<>>;

    settings() = default;
    settings(std::initializer_list<std::pair<std::string, std::string>> values);
    static settings from_file(const std::filesystem::path& toml_file);

    /// Replaces any earlier value.
    settings& set(const std::string& key, std::string text);
    settings& set(const std::string& key, entry value);
    settings& erase(const std::string& key);

    [[nodiscard]] const entry_map& entries() const { return entries_; }

private:
    entry_map entries_;
};

class derived_values;

/// A valid scenario: every key that applies to it, with defaults resolved. A matrix file that it
/// names is read once, for it and all its copies.
class scenario {
public:
    /// Empty for a key that was left out and has no default, such as an unlimited `buffer`.
    using value =
        std::variant<std::monostate, std::int64_t, double, std::string, std::vector<double>>;

    explicit scenario(settings written = {});

    /// Whether the key applies and has a value.
    [[nodiscard]] bool has(std::string_view key) const;
    /// Whether the key has this value.
    [[nodiscard]] bool is(std::string_view key, std::string_view choice) const;
    /// Whether the user set it.
    [[nodiscard]] bool given(std::string_view key) const {
        return written_.entries().contains(key);
    }

    /// These throw std::logic_error for a key that has no value of that type.
    [[nodiscard]] std::int64_t integer(std::string_view key) const;
    [[nodiscard]] unsigned count(std::string_view key) const;
    [[nodiscard]] double real(std::string_view key) const;
    [[nodiscard]] const std::string& text(std::string_view key) const;
    [[nodiscard]] const std::vector<double>& reals(std::string_view key) const;
    [[nodiscard]] std::optional<std::int64_t> optional_integer(std::string_view key) const;

    /// In the order of the manual.
    [[nodiscard]] const std::vector<std::pair<std::string, value>>& values() const {
        return values_;
    }
    [[nodiscard]] const settings& written() const { return written_; }

    /// Throws "FILE:LINE: `key` problem".
    [[noreturn]] void refuse(std::string_view key, std::string_view problem) const;

private:
    friend class derived_values;
    friend void check_keys(settings written);

    struct keys_only {};
    scenario(settings written, keys_only /*tag*/);

    [[nodiscard]] const value* find(std::string_view key) const;
    template <class Type>
    const Type& get(std::string_view key) const;

    settings written_;
    std::vector<std::pair<std::string, value>> values_;
    std::shared_ptr<derived_values> derived_;
};

/// A value as a user would write it; empty for none.
std::string to_text(const scenario::value& value);

}  // namespace crosspoint::tb
