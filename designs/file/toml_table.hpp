#pragma once

#include <cstdint>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

/// A TOML file as a plain tree whose every value knows where it was written, so that each error
/// starts with "FILE:LINE: KEY". All errors are std::invalid_argument.
namespace crosspoint::designs {

struct toml_value {
    struct list {};
    struct table {};

    std::string key;     ///< In its table.
    std::string origin;  ///< "FILE:LINE: dotted.key"
    std::variant<std::monostate, bool, std::int64_t, double, std::string, list, table> content;
    std::vector<toml_value> children;  ///< Of a list or a table.

    template <class Type>
    [[nodiscard]] const Type* as() const {
        return std::get_if<Type>(&content);
    }
    [[nodiscard]] std::invalid_argument error(std::string_view problem) const;

    [[nodiscard]] bool boolean() const;
    [[nodiscard]] std::int64_t integer(std::int64_t least, std::int64_t most) const;
    [[nodiscard]] const std::string& text() const;
    /// This text as a path from `folder`, where there must be a file of that type.
    [[nodiscard]] std::filesystem::path existing_path(const std::filesystem::path& folder,
                                                      std::filesystem::file_type type) const;
    /// The position of this text among `words`.
    [[nodiscard]] std::size_t one_of(const std::vector<std::string_view>& words) const;
    /// A list's elements, or this value alone.
    [[nodiscard]] std::vector<toml_value> elements() const;

    /// A list of just `count` whole numbers.
    [[nodiscard]] std::vector<std::uint64_t> numbers(std::size_t count, std::int64_t least,
                                                     std::int64_t most) const;
    /// A table's entries.
    [[nodiscard]] const std::vector<toml_value>& entries() const;
    /// Null if the table has no such key.
    [[nodiscard]] const toml_value* find(std::string_view name) const;
    [[nodiscard]] const toml_value& require(std::string_view name, std::string_view meaning) const;
    [[nodiscard]] unsigned number_or(std::string_view name, std::int64_t least, std::int64_t most,
                                     unsigned otherwise) const;
    void allow_only(const std::vector<std::string_view>& names) const;
};

toml_value read_toml(const std::string& path);

}  // namespace crosspoint::designs
