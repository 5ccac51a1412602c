#include "traffic/sizes/size_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <stdexcept>
#include <utility>

#include "traffic/sizes/size_table.hpp"
#include "traffic/trace/capture_format.hpp"
#include "traffic/trace/trace_format.hpp"

namespace crosspoint::traffic {
namespace {

using size_rows = std::vector<size_table::row>;
using column_of = double size_table::row::*;
constexpr column_of first_column = &size_table::row::size;
constexpr column_of second_column = &size_table::row::value;
constexpr std::size_t most_sizes = 1U << 19;
constexpr std::size_t sampled_bytes = 1U << 19;

size_rows all_rows(size_table& table) {
    size_rows rows;
    while (const auto row = table.next()) {
        rows.push_back(*row);
        if (rows.size() <= most_sizes) continue;
        throw table.file().error(fmt::format("a table of sizes has at most {} rows", most_sizes));
    }
    return rows;
}

// Published shares are rounded.
bool is_all(double share) {
    return std::abs(share - 1) < 2e-3 || std::abs(share - 100) < 0.2;
}

struct column_shape {
    bool rises = true;  // Or stays.
    bool is_whole = true;
    double least = 0;
    double last = 0;
    double sum = 0;
    std::size_t different = 0;

    column_shape(const size_rows& rows, column_of column) : least(rows.front().*column) {
        std::set<double> seen;
        for (const size_table::row& row : rows) {
            const double value = row.*column;
            rises = rises && value >= last;
            is_whole = is_whole && value == std::floor(value);
            least = std::min(least, value);
            last = value;
            sum += value;
            seen.insert(value);
        }
        different = seen.size();
    }
    [[nodiscard]] bool is_cumulative() const { return rises && is_all(last); }
};

[[noreturn]] void refuse_doubt(const support::input_file& file, std::string_view one,
                               std::string_view other, std::string_view choices) {
    throw file.error(fmt::format(
        "it may hold {}, or {}; set `lengths-as` to {}, or name the columns in a header", one,
        other, choices));
}

// As a complementary CDF does, or a CDF that starts with its largest size.
bool falls_from_all(const size_rows& rows) {
    return rows.size() > 2 && is_all(rows.front().value) &&
           std::is_sorted(rows.rbegin(), rows.rend(), [](const auto& one, const auto& other) {
               return one.value < other.value;
           });
}

// For numbers that no header explains.
size_format format_by_shape(const size_rows& rows, const size_table& table) {
    const column_shape sizes(rows, first_column);
    const column_shape values(rows, second_column);
    const bool has_sizes =
        table.names_its_sizes() || std::all_of(rows.begin(), rows.end(), [](const auto& row) {
            return row.size >= 1 || row.value == 0;
        });
    if (has_sizes && sizes.rises && values.is_cumulative()) return size_format::cdf;
    if (table.width() == 3 && table.names_its_sizes()) {
        throw table.file().error(
            "the header names the sizes, but not what goes with them; name one more column "
            "'count' for a histogram, 'cdf' for cumulative shares, or 'time' for a trace");
    }
    if (table.width() == 3) return size_format::trace;

    const bool may_be_lengths = values.is_whole && values.least >= 1 && !table.names_its_sizes();
    if (may_be_lengths && sizes.is_cumulative() && values.rises && rows.size() > 1) {
        refuse_doubt(table.file(), "cumulative shares and their sizes", "times and lengths",
                     "cdf or trace");
    }
    // The lengths of many packets repeat, and none is tiny.
    const bool shows_packets = rows.size() >= 20 && values.least >= 20 &&
                               2 * values.different <= rows.size() && sizes.rises;
    const bool shares_a_time = sizes.rises && sizes.different < rows.size();
    if (may_be_lengths && (!sizes.is_whole || !has_sizes || shares_a_time || shows_packets ||
                           table.file().cut_short())) {
        return size_format::trace;
    }
    if (!has_sizes && sizes.is_cumulative() && values.rises) return size_format::cdf;
    if (!has_sizes) return size_format::trace;
    if (is_all(values.sum)) return size_format::histogram;
    if (sizes.rises && values.rises && values.different > 2) {
        refuse_doubt(table.file(), "cumulative shares that do not end at 1 or 100",
                     may_be_lengths ? "a count for each size, or times and lengths"
                                    : "a weight for each size",
                     may_be_lengths ? "cdf, histogram or trace" : "cdf or histogram");
    }
    if (may_be_lengths) {
        refuse_doubt(table.file(), "sizes and their counts", "times and lengths",
                     "histogram or trace");
    }
    if (falls_from_all(rows)) {
        throw table.file().error(
            "it may hold a weight for each size, or cumulative shares that fall; set `lengths-as` "
            "to histogram, or give a CDF whose sizes and shares both rise");
    }
    return size_format::histogram;
}

// Exports number their rows, and such a number is no count. A histogram lists each size once.
bool may_list_packets(const size_rows& rows) {
    const column_shape sizes(rows, first_column);
    const column_shape values(rows, second_column);
    const auto count = static_cast<double>(rows.size());
    const bool numbers_the_rows = rows.size() > 2 && values.rises &&
                                  values.different == rows.size() &&
                                  values.last - values.least == count - 1;
    return values.is_whole && (sizes.different < rows.size() || (numbers_the_rows && !sizes.rises));
}

size_format format_of(support::input_file& file) {
    if (file.peek(1).empty() || is_capture(file)) return size_format::trace;
    size_table sample(file.sample(sampled_bytes));
    const size_format named = sample.evident_format();
    if (named != size_format::automatic && named != size_format::histogram) return named;
    const size_rows rows = all_rows(sample);
    // A heading such as "share of flows" is also put above cumulative shares.
    if (named == size_format::histogram) {
        const column_shape values(rows, second_column);
        if (values.is_cumulative() && values.different > 2) {
            refuse_doubt(file, "each size's own count", "cumulative shares", "histogram or cdf");
        }
    }
    const size_format found =
        named == size_format::automatic ? format_by_shape(rows, sample) : named;
    if (found == size_format::histogram && sample.names_its_sizes() && may_list_packets(rows)) {
        throw file.error(
            "it may hold one packet in each row, or sizes with their counts; set `lengths-as` to "
            "list or histogram");
    }
    return found;
}

class size_counter {
public:
    explicit size_counter(std::string file) : file_(std::move(file)) {}

    void add(double size, double weight) {
        if (weight > 0) weights_[size] += weight;
        if (weights_.size() <= most_sizes) return;
        throw std::invalid_argument(
            fmt::format("{}: it has over {} different lengths", file_, most_sizes));
    }
    [[nodiscard]] size_mix mix() const {
        size_mix all;
        for (const auto& [size, weight] : weights_) all.push_back({size, weight});
        if (all.empty() || all.back().size == 0) {
            throw std::invalid_argument(file_ + ": it holds no packet with a length above 0");
        }
        return all;
    }

private:
    std::string file_;
    std::map<double, double> weights_;
};

void read_recorded(support::input_file file, const std::string& columns, size_counter& sizes,
                   size_reading& reading) {
    const auto packets =
        open_trace_format(std::move(file), {.columns = columns, .lengths_only = true},
                          [&](const std::string& warning) { reading.warnings.push_back(warning); });
    while (const auto packet = packets->next()) sizes.add(packet->bytes, 1);
    reading.statements = packets->statements();
    reading.statements.insert(reading.statements.begin(),
                              "a trace, of which only lengths are used");
}

// In at most so many steps, each at the middle of its part. Whole sizes stay whole if they fit.
void spread(double above, double up_to, double weight, size_counter& sizes) {
    const double width = up_to - above;
    const auto steps = static_cast<int>(std::clamp(std::floor(width), 1.0, 2000.0));
    for (int step = 0; step < steps; ++step) {
        sizes.add(above + width * (step + (steps == width ? 1 : 0.5)) / steps, weight / steps);
    }
}

void read_cumulative(size_table& table, bool is_linear, size_counter& sizes,
                     size_reading& reading) {
    size_rows rows = all_rows(table);
    const bool is_swapped = !table.names_its_sizes() &&
                            !column_shape(rows, second_column).is_cumulative() &&
                            column_shape(rows, first_column).is_cumulative();
    for (size_table::row& row : rows) {
        if (is_swapped) std::swap(row.size, row.value);
    }
    size_table::row before{.size = rows.front().size};
    for (const size_table::row& row : rows) {
        if (row.size < before.size || row.value < before.value) {
            throw std::invalid_argument(fmt::format(
                "{}:{}: the {} falls, but in a cumulative distribution neither sizes nor shares do",
                table.file().name(), row.line, row.size < before.size ? "size" : "share"));
        }
        spread(is_linear ? before.size : row.size, row.size, row.value - before.value, sizes);
        before = row;
    }
    reading.statements = {
        fmt::format("a cumulative distribution, up to {:g}", before.value),
        is_swapped ? "column 2 is the size, in bytes" : table.describe_sizes(),
        is_linear ? "sizes between two rows are spread evenly"
                  : "only the listed sizes occur; `lengths-as` = linear-cdf spreads them between "
                    "the rows"};
    if (is_all(before.value)) return;
    reading.warnings.push_back(
        fmt::format("{}: the last share is {:g}, not 1 or 100, and is taken for the whole",
                    table.file().name(), before.value));
}

void read_table(support::input_file file, size_format format, size_counter& sizes,
                size_reading& reading) {
    size_table table(std::move(file));
    if (table.width() == 0) throw table.file().error("holds no row of numbers");
    const bool is_list = format == size_format::list;
    if (is_list ? table.width() > 1 && !table.names_its_sizes() : table.width() == 1) {
        throw table.file().error(fmt::format(
            "it has {} columns, but `lengths-as` needs {}", table.width(),
            is_list ? "one, or a header that names the sizes" : "sizes and their shares"));
    }
    if (format == size_format::cdf || format == size_format::linear_cdf) {
        read_cumulative(table, format == size_format::linear_cdf, sizes, reading);
    } else {
        while (const auto row = table.next()) sizes.add(row->size, is_list ? 1 : row->value);
        reading.statements = {is_list ? "a list with one packet in each row"
                                      : "a histogram, with each size's own count or share",
                              table.describe_sizes()};
    }
    table.file().require_whole();
}

}  // namespace

size_reading read_sizes(const std::filesystem::path& path, size_format format,
                        const std::string& trace_columns) {
    support::input_file file(path);
    if (format == size_format::automatic) {
        format = trace_columns.empty() ? format_of(file) : size_format::trace;
    }
    size_reading reading;
    size_counter sizes(file.name());
    if (format == size_format::trace) {
        read_recorded(std::move(file), trace_columns, sizes, reading);
    } else {
        read_table(std::move(file), format, sizes, reading);
    }
    reading.mix = sizes.mix();
    reading.statements.push_back(
        fmt::format("the sizes run from {:.10g} to {:.10g} bytes, with a mean of {:.6g}",
                    reading.mix.front().size, reading.mix.back().size, mean_size(reading.mix)));
    return reading;
}

}  // namespace crosspoint::traffic
