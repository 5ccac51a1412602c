#include "support/text/matrix_pairs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "support/text/matrix_labels.hpp"
#include "support/text/quantity.hpp"
#include "support/text/table_reader.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::support {
namespace {

// The word may go on, as in "src_host", but not with a port's number, as in "in0" or "in_0".
bool starts_with_word(std::string_view heading, std::initializer_list<std::string_view> words) {
    const std::string name = lower_case(heading);
    return name.find_first_of("0123456789") == std::string::npos &&
           std::find(words.begin(), words.end(), name.substr(0, name.find_first_of(" _-.("))) !=
               words.end();
}

bool heads_inputs(std::string_view heading) {
    return starts_with_word(heading, {"src", "source", "from", "in", "input", "ingress", "sender"});
}

bool heads_outputs(std::string_view heading) {
    return starts_with_word(heading, {"dst", "dest", "destination", "to", "out", "output", "egress",
                                      "receiver", "target"});
}

bool heads_values(std::string_view heading) {
    const std::optional<unit_of_measure> unit = parse_unit(lower_case(heading));
    return (unit && heading.size() > 2) ||
           starts_with_word(
               heading, {"rate", "load", "traffic", "demand", "bandwidth", "bw", "throughput",
                         "volume", "packets", "count", "share", "fraction", "probability", "weight",
                         "value", "length", "size"});
}

struct pair_columns {
    std::size_t input = 0;
    std::size_t output = 0;
    std::size_t value = 0;
};

// One of each. The ports of a plain matrix may have such names too, but hardly all three.
std::optional<pair_columns> columns_of_pairs(std::span<const std::string_view> row) {
    const auto only = [&](bool (*heads)(std::string_view)) -> std::size_t {
        if (std::count_if(row.begin(), row.end(), heads) != 1) return no_place;
        return std::find_if(row.begin(), row.end(), heads) - row.begin();
    };
    const pair_columns found{only(heads_inputs), only(heads_outputs), only(heads_values)};
    if (std::max({found.input, found.output, found.value}) == no_place) return std::nullopt;
    return found;
}

// The labels of one side, or of both, in order of appearance.
class port_names {
public:
    explicit port_names(std::size_t ports) : ports_(ports) {}

    std::size_t place_of(const table_reader& table, std::size_t column) {
        const std::string_view label = table.field(column);
        if (label.empty()) throw table.error(fmt::format("column {} is empty", column + 1));
        const auto [known, is_new] = places_.try_emplace(lower_case(label), labels_.size());
        if (is_new) labels_.emplace_back(label);
        if (labels_.size() <= ports_) return known->second;
        throw table.error(fmt::format("with {}, the pairs name more ports than the switch's {}",
                                      in_quotes(label), ports_));
    }

    // Port numbers keep their places even if no pair has some of them.
    void add_idle_ports(const input_file& file) {
        if (labels_.size() == ports_) return;
        std::vector<std::string> missing;
        for (std::size_t port = 0; port < ports_; ++port) {
            if (!places_.contains(std::to_string(port))) missing.push_back(std::to_string(port));
        }
        if (labels_.size() + missing.size() != ports_) {
            throw file.error(
                fmt::format("the pairs name only {} of the switch's {} ports; number the ports "
                            "from 0, or give each idle one a pair with the value 0",
                            labels_.size(), ports_));
        }
        labels_.insert(labels_.end(), missing.begin(), missing.end());
    }

    [[nodiscard]] const std::vector<std::string>& labels() const { return labels_; }

private:
    std::size_t ports_;
    std::map<std::string, std::size_t> places_;
    std::vector<std::string> labels_;
};

}  // namespace

bool heads_a_list_of_pairs(std::span<const std::string_view> row) {
    return columns_of_pairs(row).has_value();
}

void read_list_of_pairs(table_reader& table, matrix_shape wanted, matrix_sheet& sheet) {
    const pair_columns at = columns_of_pairs(table.fields()).value_or(pair_columns{});
    const std::size_t width = table.width();
    const std::uint64_t header_line = table.line();
    sheet.statements.push_back(fmt::format(
        "the file lists pairs, with the input in {}, the output in {} and the value in {}",
        in_quotes(table.field(at.input)), in_quotes(table.field(at.output)),
        in_quotes(table.field(at.value))));
    port_names inputs(wanted.rows);
    port_names own_outputs(wanted.columns);
    port_names& outputs = wanted.rows == wanted.columns ? inputs : own_outputs;
    const matrix_sheet::row blank{.line = header_line,
                                  .cells = std::vector<matrix_sheet::cell>(1 + wanted.columns)};
    std::vector<matrix_sheet::row> rows(wanted.rows, blank);
    while (table.next()) {
        const bool has_no_ports = table.field(at.input).empty() && table.field(at.output).empty();
        const bool is_a_total = names_a_total(table.field(0)) &&
                                (table.field(at.input).empty() || table.field(at.output).empty());
        const std::optional<unit_of_measure> unit = parse_unit(table.field(at.value));
        if (has_no_ports && unit && unit->measures == dimension::bit_rate)
            sheet.unit = table.field(at.value);
        if (table.is_comment() || is_a_total || (has_no_ports && table.count_numbers() == 0))
            continue;
        if (table.fields().size() > width) {
            throw table.error(
                fmt::format("the row has {} columns instead of {}", table.fields().size(), width));
        }
        matrix_sheet::row& row = rows[inputs.place_of(table, at.input)];
        matrix_sheet::cell& cell = row.cells[1 + outputs.place_of(table, at.output)];
        if (cell.is != matrix_sheet::cell::kind::gap) {
            throw table.error("this pair is listed twice; give it one row, with the sum");
        }
        cell = sheet.read_cell(table, at.value, false);
        if (cell.is == matrix_sheet::cell::kind::text || cell.is == matrix_sheet::cell::kind::gap)
            static_cast<void>(table.number(at.value, "the value"));
        if (row.line == header_line) row.line = table.line();
    }
    if (inputs.labels().empty()) return;
    inputs.add_idle_ports(table.file());
    outputs.add_idle_ports(table.file());
    sheet.header = outputs.labels();
    sheet.header.emplace(sheet.header.begin());
    rows.resize(inputs.labels().size());
    for (std::size_t input = 0; input < rows.size(); ++input) {
        rows[input].cells.resize(rows[input].width = sheet.header.size());
        rows[input].cells.front() = sheet.add_label(inputs.labels()[input]);
    }
    sheet.rows = std::move(rows);
    sheet.has_row_labels = true;
}

}  // namespace crosspoint::support
