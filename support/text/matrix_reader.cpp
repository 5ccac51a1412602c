#include "support/text/matrix_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <span>
#include <stdexcept>

#include "support/text/matrix_labels.hpp"
#include "support/text/matrix_sheet.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::support {
namespace {

using content = matrix_sheet::cell::kind;

// Finds the values of a sheet, and puts them in the order of their labels.
class matrix_builder {
public:
    matrix_builder(const std::filesystem::path& path, matrix_kind kind, matrix_shape wanted)
        : file_(path.string()),
          sheet_(read_matrix_sheet(path, wanted)),
          by_port_(kind == matrix_kind::by_port) {}

    matrix_table build() {
        table_.statements = std::move(sheet_.statements);
        find_first_column();
        find_last_column();
        take_labels();
        if (by_port_) drop_totals();
        put_in_order();
        for (std::size_t row = 0; row < row_order_.size(); ++row) read_row(row);
        state_reading();
        if (!table_.has_bit_rates) table_.unit = sheet_.unit;
        return std::move(table_);
    }

private:
    [[noreturn]] void refuse(const matrix_sheet::row& row, const std::string& problem) const {
        throw std::invalid_argument(fmt::format("{}:{}: {}", file_, row.line, problem));
    }

    [[nodiscard]] const matrix_sheet::row* first_with(content kind, std::size_t column) const {
        const auto found = std::find_if(sheet_.rows.begin(), sheet_.rows.end(),
                                        [&](const auto& row) { return row.at(column).is == kind; });
        return found == sheet_.rows.end() ? nullptr : &*found;
    }

    // Text in one row and a number in another shows that the text was a mistyped value.
    [[nodiscard]] bool holds_text(std::size_t column) const {
        const matrix_sheet::row* text = first_with(content::text, column);
        const matrix_sheet::row* number = first_with(content::number, column);
        if (text == &sheet_.rows.front() && number != nullptr) {
            refuse(*text, fmt::format("column {} is {}, but line {} has a number there", column + 1,
                                      in_quotes(sheet_.text_of(text->at(column))), number->line));
        }
        return text != nullptr && number == nullptr;
    }

    void find_first_column() {
        const auto is_unused = [&](const matrix_sheet::row& row) {
            return row.at(first_).is == content::gap && row.at(first_).text == 0;
        };
        while (std::all_of(sheet_.rows.begin(), sheet_.rows.end(), is_unused)) ++first_;
        const matrix_sheet::row& top = sheet_.rows.front();
        if (first_ + 1 >= std::max(top.cells.size(), by_port_ ? top.width : 0)) return;
        has_labels_ = sheet_.has_row_labels ||
                      (sheet_.has_corner && top.at(0).is == content::number) || holds_text(first_);
        first_ += has_labels_ ? 1 : 0;
    }

    void find_last_column() {
        const matrix_sheet::row& top = sheet_.rows.front();
        end_ = top.cells.size();
        if (by_port_) {
            std::size_t widest = 0;
            for (const matrix_sheet::row& row : sheet_.rows) {
                widest = std::max(widest, row.cells.size());
                // An output that nobody sends to shows in the header alone.
                if (has_labels_ && !sheet_.header.empty() &&
                    name_the_same(sheet_.text_of(row.at(first_ - 1)), sheet_.header.back())) {
                    widest = std::max(widest, sheet_.header.size());
                }
            }
            end_ = std::max(end_, std::min(widest, top.width));
        }
        if (end_ <= first_) refuse(top, "the row has no values");
        // Text at the end is a remark only under a heading of its own; otherwise it is a mistake.
        has_remarks_ = sheet_.header.size() == end_ && first_ + 1 < end_ && holds_text(end_ - 1);
        end_ -= has_remarks_ ? 1 : 0;
        columns_ = end_ - first_;
    }

    void take_labels() {
        for (std::size_t row = 0; has_labels_ && row < sheet_.rows.size(); ++row) {
            table_.row_labels.push_back(sheet_.text_of(sheet_.rows[row].at(first_ - 1)));
        }
        // The header may or may not have a field above the labels.
        std::span<const std::string> names = sheet_.header;
        if (names.size() >= end_) names = names.subspan(first_, columns_);
        if (names.size() == columns_) table_.column_labels.assign(names.begin(), names.end());
    }

    // A port may be called "sum" too, but a total is no less than any of its parts.
    template <class Total>
    [[nodiscard]] bool is_a_total(const std::vector<std::string>& labels, Total total_of) const {
        if (labels.size() < 2 || !names_a_total(labels.back())) return false;
        if (lower_case(labels.back()).find("total") != std::string::npos) return true;
        for (const matrix_sheet::row& row : sheet_.rows) {
            for (std::size_t column = first_; column < first_ + columns_; ++column) {
                const matrix_sheet::cell total = total_of(row, column);
                if (total.is == content::number && row.at(column).value > total.value) return false;
            }
        }
        return true;
    }

    void drop_totals() {
        using row = matrix_sheet::row;
        const auto in_last_row = [&](const row& /*own*/, std::size_t column) {
            return sheet_.rows.back().at(column);
        };
        const auto in_last_column = [&](const row& own, std::size_t /*column*/) {
            return own.at(first_ + columns_ - 1);
        };
        if (is_a_total(table_.row_labels, in_last_row)) {
            table_.statements.push_back(
                fmt::format("the row {} is left out", in_quotes(table_.row_labels.back())));
            table_.row_labels.pop_back();
            sheet_.rows.pop_back();
        }
        if (is_a_total(table_.column_labels, in_last_column)) {
            table_.statements.push_back(
                fmt::format("the column {} is left out", in_quotes(table_.column_labels.back())));
            table_.column_labels.pop_back();
            --columns_;
        }
    }

    // Returns the order in full.
    static std::vector<std::size_t> arrange(std::vector<std::string>& labels,
                                            std::vector<std::size_t> order, std::size_t count) {
        if (order.empty()) {
            order.resize(count);
            std::iota(order.begin(), order.end(), 0);
            return order;
        }
        std::vector<std::string> sorted;
        sorted.reserve(count);
        for (const std::size_t at : order) sorted.push_back(std::move(labels[at]));
        labels = std::move(sorted);
        return order;
    }

    // One mistyped label keeps all columns from following their rows.
    void doubt_the_columns() {
        const std::vector<std::string>& rows = table_.row_labels;
        const std::vector<std::string>& columns = table_.column_labels;
        if (!by_port_ || rows.size() != columns.size()) return;
        const std::vector<std::size_t> places = places_by_name(columns, rows);
        for (std::size_t row = 0; row < rows.size(); ++row) {
            if (places[row] == row || places[row] == no_place) continue;
            table_.doubts.push_back(fmt::format(
                "{}: {} is input {} but output {}; the columns follow the rows only if both have "
                "the same labels",
                file_, in_quotes(rows[row]), row, places[row]));
            return;
        }
    }

    void put_in_order() {
        row_order_ =
            arrange(table_.row_labels, order_by_number(table_.row_labels), sheet_.rows.size());
        std::vector<std::size_t> order = order_by_name(table_.column_labels, table_.row_labels);
        const char* const column_rule = order.empty() ? "the numbers in their labels" : "name";
        if (order.empty()) order = order_by_number(table_.column_labels);
        if (order.empty()) doubt_the_columns();
        column_order_ = arrange(table_.column_labels, std::move(order), columns_);
        if (!std::is_sorted(row_order_.begin(), row_order_.end())) {
            table_.statements.emplace_back("the rows are ordered by the numbers in their labels");
        }
        if (!std::is_sorted(column_order_.begin(), column_order_.end())) {
            table_.statements.push_back(fmt::format("the columns are ordered by {}", column_rule));
        }
    }

    void read_row(std::size_t place) {
        const matrix_sheet::row& row = sheet_.rows[row_order_[place]];
        const std::size_t filled =
            row.cells.size() - (has_remarks_ && row.cells.size() > end_ ? 1 : 0);
        if (filled > end_ || (by_port_ ? row.width : filled) < end_) {
            refuse(row, fmt::format("the row has {} columns, but line {} has {}", filled,
                                    sheet_.rows.front().line, end_));
        }
        const bool is_pivot = has_labels_ && !table_.column_labels.empty();
        matrix_row& read = table_.rows.emplace_back(matrix_row{row.line, {}});
        for (const std::size_t column : column_order_) {
            const bool may_be_blank = by_port_ && (is_pivot || read.values.size() == place);
            read.values.push_back(value_at(row, first_ + column, may_be_blank));
        }
    }

    double value_at(const matrix_sheet::row& row, std::size_t column, bool may_be_blank) {
        const matrix_sheet::cell cell = row.at(column);
        if (cell.is == content::gap && may_be_blank) {
            ++blanks_;
            return 0;
        }
        if (cell.is == content::rate && by_port_) {
            table_.has_bit_rates = true;
        } else if (cell.is == content::number) {
            if (cell.value != 0) without_unit_ = &row;
        } else {
            const std::string text = sheet_.text_of(cell);
            refuse(row, fmt::format("the value (column {}) is {}", column + 1,
                                    text.empty() ? "missing" : in_quotes(text) + ", not a number"));
        }
        if (table_.has_bit_rates && without_unit_ != nullptr) {
            refuse(*without_unit_, "a value here has no unit, while others have one");
        }
        return cell.value;
    }

    void state_reading() {
        if (blanks_ > 0) {
            table_.statements.push_back(fmt::format("{} blank {} as 0", blanks_,
                                                    blanks_ == 1 ? "cell counts" : "cells count"));
        }
        if (has_remarks_) {
            table_.statements.push_back(
                fmt::format("the column {} is not used", in_quotes(sheet_.header.back())));
        }
    }

    std::string file_;
    matrix_sheet sheet_;
    bool by_port_;
    std::size_t first_ = 0;  // The values are in the columns from here up to `end_`,
    std::size_t end_ = 0;
    std::size_t columns_ = 0;  // of which so many are not totals.
    bool has_labels_ = false;
    bool has_remarks_ = false;
    std::vector<std::size_t> row_order_;
    std::vector<std::size_t> column_order_;
    std::size_t blanks_ = 0;
    const matrix_sheet::row* without_unit_ = nullptr;
    matrix_table table_;
};

}  // namespace

matrix_table read_matrix_table(const std::filesystem::path& path, matrix_kind kind,
                               matrix_shape wanted) {
    return matrix_builder(path, kind, wanted).build();
}

}  // namespace crosspoint::support
