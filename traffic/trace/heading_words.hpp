#pragma once

#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

/// The words of a column's name or of a title, however they are joined.
namespace crosspoint::traffic {

/// "FlowSizeKB" and "flow_size KB" have the same three. An opening bracket counts as the word "in".
[[nodiscard]] std::vector<std::string> words_of_heading(std::string_view text);

/// Whatever its case. `known` is in lower case.
[[nodiscard]] bool is_any_word(std::string_view word,
                               std::initializer_list<std::string_view> known);
[[nodiscard]] bool has_any_word(std::span<const std::string> words,
                                std::initializer_list<std::string_view> known);

/// The word that may be the unit of one of `subjects`, as "us" is in "# times in us"; or nothing.
[[nodiscard]] std::string unit_in_title(std::span<const std::string_view> fields,
                                        std::initializer_list<std::string_view> subjects);

}  // namespace crosspoint::traffic
