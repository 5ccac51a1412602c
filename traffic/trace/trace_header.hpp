#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/text/table_reader.hpp"
#include "traffic/trace/column_heading.hpp"

namespace crosspoint::traffic {

/// The names of a text trace's columns, and what each stands for.
struct trace_header {
    std::string place;  ///< "FILE:LINE".
    std::vector<std::string> names{};
    std::vector<column_heading> headings{};
    std::size_t written_width = 0;  ///< With the empty fields at its end.
    bool is_comment = false;
    bool is_guessed = false;     ///< The roles follow from the number of columns alone.
    bool time_is_given = false;  ///< The user has said which column it is.
    std::string time_unit_in_title{};

    /// The columns of a role, the best first.
    [[nodiscard]] std::vector<std::size_t> all(column_heading::role role) const;
    [[nodiscard]] bool has(column_heading::role role) const { return !all(role).empty(); }
    /// "FILE:LINE: what".
    [[nodiscard]] std::string say(std::string_view what) const;
};

/// Leaves `table` on the first packet; gives nothing if there is none. `assignments` is the value
/// of `trace-columns`, which overrules the file's own names.
[[nodiscard]] std::optional<trace_header> read_trace_header(support::table_reader& table,
                                                            std::string_view assignments);

}  // namespace crosspoint::traffic
