#include "tb/sources/matrix_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <string>

#include "support/text/matrix_reader.hpp"
#include "support/text/quantity.hpp"
#include "support/text/unicode.hpp"
#include "tb/scenario/readings.hpp"

namespace crosspoint::tb {
namespace {

// Lets a row be written to three or four decimals, as in 0.333, 0.333, 0.333.
constexpr double row_sum_tolerance = 2e-3;

double sum_of(const support::matrix_row& row) {
    return std::accumulate(row.values.begin(), row.values.end(), 0.0);
}

// A matrix of the switch's size, without a negative value.
class port_matrix {
public:
    port_matrix(const scenario& subject, std::string key)
        : subject_(subject),
          key_(std::move(key)),
          table_(read_matrix_table(subject.text(key_), support::matrix_kind::by_port,
                                   {subject.count("ports"), subject.count("outputs")})) {
        const std::size_t columns = rows().front().values.size();
        if (rows().size() != subject.count("ports") || columns != subject.count("outputs")) {
            throw std::invalid_argument(fmt::format(
                "{}: it has {} rows of {} values, but `ports` is {} and there are {} outputs",
                subject.text(key_), rows().size(), columns, subject.count("ports"),
                subject.count("outputs")));
        }
        for (const support::matrix_row& row : rows()) {
            const double least = *std::min_element(row.values.begin(), row.values.end());
            if (least < 0) refuse(row, fmt::format("the value {} is negative", least));
        }
    }

    [[nodiscard]] const support::matrix_table& table() const { return table_; }
    [[nodiscard]] const std::vector<support::matrix_row>& rows() const { return table_.rows; }

    [[noreturn]] void refuse(const support::matrix_row& row, const std::string& problem) const {
        throw std::invalid_argument(
            fmt::format("{}:{}: {}", subject_.text(key_), row.line, problem));
    }

    /// Notes the reading, and gives the values times `factor`.
    [[nodiscard]] std::vector<double> accept(std::vector<std::string> said, double factor) const {
        const bool are_alike = table_.row_labels == table_.column_labels;
        name_ports(are_alike ? "port" : "input", table_.row_labels, said);
        if (!are_alike) name_ports("output", table_.column_labels, said);
        said.insert(said.end(), table_.statements.begin(), table_.statements.end());
        std::vector<double> values;
        std::vector<std::size_t> idle;
        for (std::size_t input = 0; input < rows().size(); ++input) {
            for (const double value : rows()[input].values) values.push_back(value * factor);
            if (sum_of(rows()[input]) == 0) idle.push_back(input);
        }
        if (!idle.empty() && key_ != "length-matrix") {
            said.push_back(
                fmt::format("idle, with a row of zeros: input {}", fmt::join(idle, ", ")));
        }
        note_reading(subject_, key_, std::move(said), table_.doubts);
        return values;
    }

private:
    static void name_ports(std::string_view side, const std::vector<std::string>& labels,
                           std::vector<std::string>& said) {
        std::vector<std::string> pairs;
        pairs.reserve(labels.size());
        for (const std::string& label : labels) {
            pairs.push_back(fmt::format("{} is {}", pairs.size(), support::in_quotes(label)));
        }
        if (!pairs.empty()) said.push_back(fmt::format("{} {}", side, fmt::join(pairs, ", ")));
    }

    const scenario& subject_;
    std::string key_;
    support::matrix_table table_;
};

std::string rate_meaning(std::string_view unit) {
    return fmt::format("a row for each input, with its rate to each output, {}", unit);
}

}  // namespace

std::vector<double> read_share_matrix(const scenario& subject) {
    const port_matrix matrix(subject, "matrix");
    const auto& rows = matrix.rows();
    const auto misses = [&](double whole) {
        return std::find_if(rows.begin(), rows.end(), [&](const support::matrix_row& row) {
            return sum_of(row) > 0 && std::abs(sum_of(row) / whole - 1) > row_sum_tolerance;
        });
    };
    const bool is_in_per_cent = misses(1) != rows.end() && misses(100) == rows.end() &&
                                matrix.table().unit.empty() && !matrix.table().has_bit_rates;
    if (const auto wrong = misses(1); wrong != rows.end() && !is_in_per_cent) {
        matrix.refuse(*wrong, fmt::format("the row sums to {:.6g}, but an input's shares must sum "
                                          "to 1; if these are rates, give the file as `rates` in "
                                          "place of `pattern` and `matrix`",
                                          sum_of(*wrong)));
    }
    return matrix.accept({fmt::format("a row for each input, with its share for each output{}",
                                      is_in_per_cent ? ", in per cent" : "")},
                         1);
}

std::vector<double> read_rate_matrix(const scenario& subject, double most_load) {
    const port_matrix matrix(subject, "rates");
    const support::matrix_row& busiest = *std::max_element(
        matrix.rows().begin(), matrix.rows().end(),
        [](const auto& one, const auto& other) { return sum_of(one) < sum_of(other); });
    const double most = sum_of(busiest);
    if (most == 0 || !std::isfinite(most)) {
        matrix.refuse(busiest, most == 0 ? "every rate is 0" : "the rates are too large to add");
    }
    if (subject.has("load")) {
        return matrix.accept({rate_meaning(fmt::format("scaled so that {:.6g} is a load of {:.6g}",
                                                       most, subject.real("load")))},
                             subject.real("load") / most);
    }
    const std::string& unit = matrix.table().unit;
    const bool has_unit = matrix.table().has_bit_rates || !unit.empty();
    if (!subject.has("line-rate")) {
        if (has_unit) {
            matrix.refuse(busiest,
                          "the rates are bit rates, so they need a `line-rate`; or set "
                          "`load` to that of the busiest input");
        }
        if (most > most_load * (1 + row_sum_tolerance)) {
            matrix.refuse(
                busiest, fmt::format("the row sums to {:.6g}, but a load is at most {}; set `load` "
                                     "to scale the rates, or `line-rate` if they are bit rates",
                                     most, most_load));
        }
        return matrix.accept({rate_meaning("as a share of the line")},
                             std::min(1.0, most_load / most));
    }
    const double bits = support::parse_unit(unit).value_or(support::unit_of_measure{}).scale;
    const double load = most * bits / subject.real("line-rate");
    const std::string sum = support::format_quantity(most * bits, support::dimension::bit_rate);
    if (load > most_load * (1 + row_sum_tolerance)) {
        matrix.refuse(busiest, fmt::format("the row sums to {}, which is {:.4g} times `line-rate`",
                                           sum, load));
    }
    if (!has_unit && load < 1e-4) {
        matrix.refuse(busiest,
                      fmt::format("the busiest row sums to {}, unless the rates are in a larger "
                                  "unit; name the unit in the top left cell or a title, such as "
                                  "Gb/s or b/s, or set `load`",
                                  sum));
    }
    return matrix.accept({rate_meaning("in " + (unit.empty() ? "bits a second" : unit))},
                         std::min(load, most_load) / most);
}

std::vector<double> read_length_matrix(const scenario& subject,
                                       const std::vector<double>& traffic) {
    const port_matrix matrix(subject, "length-matrix");
    std::vector<double> lengths = matrix.accept(
        {"a row for each input, with its packets' length for each output, in cells"}, 1);
    const bool are_fixed = subject.is("lengths", "fixed");
    for (std::size_t pair = 0; pair < lengths.size(); ++pair) {
        double& length = lengths[pair];
        if (length == 0 && traffic[pair] == 0) length = 1;
        if (length >= 1 && length <= longest_mean_packet &&
            (!are_fixed || length == std::floor(length))) {
            continue;
        }
        matrix.refuse(
            matrix.rows()[pair / subject.count("outputs")],
            fmt::format("{} from 1 to {} cells, not {}",
                        are_fixed ? "a fixed length is a whole number" : "a mean length is",
                        longest_mean_packet, length));
    }
    return lengths;
}

}  // namespace crosspoint::tb
