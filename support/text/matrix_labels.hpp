#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

/// What the labels of a matrix say about its order. An order lists, for each place, the index of
/// the label that goes there; it is empty if the labels give none.
namespace crosspoint::support {

/// For labels that differ only in a number at their end, and are no addresses. A spreadsheet that
/// sorts them as text puts out10 before out2.
std::vector<std::size_t> order_by_number(std::span<const std::string> labels);

inline constexpr std::size_t no_place = ~std::size_t{0};

/// For each name of `model`, its index in `labels`, or `no_place`.
std::vector<std::size_t> places_by_name(std::span<const std::string> labels,
                                        std::span<const std::string> model);

/// Whether they are 0, 1, 2 and so on, or 1, 2, 3.
bool count_up(std::span<const std::string> labels);

/// Puts `labels` in the order of `model`, if both name the same things, each once.
std::vector<std::size_t> order_by_name(std::span<const std::string> labels,
                                       std::span<const std::string> model);

/// Whatever their case, and whatever word like "from" or "to" comes first.
bool name_the_same(std::string_view one, std::string_view other);

/// Such as "Total" or "Sum".
bool names_a_total(std::string_view label);

}  // namespace crosspoint::support
