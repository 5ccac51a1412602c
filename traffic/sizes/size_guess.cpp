#include "traffic/sizes/size_guess.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "traffic/trace/capture_format.hpp"
#include "traffic/trace/distribution_signs.hpp"

namespace crosspoint::traffic {
namespace {

using size_rows = std::vector<size_table::row>;

// No packet is shorter than its IP header, and nearly every mix has one of 40 bytes or more.
constexpr double least_likely_length = 20;
constexpr double least_likely_longest = 40;

struct column_shape {
    bool rises = true;  // Or stays.
    bool falls = true;  // Or stays.
    bool is_whole = true;
    bool is_in_halves = true;  // As the middles of bins are.
    bool has_even_steps = true;
    bool repeats = false;
    double least = 0;
    double most = 0;
    double sum = 0;
    std::size_t different = 0;

    column_shape(const size_rows& rows, double size_table::row::*column) {
        std::set<double> seen;
        double last = rows.front().*column;
        const double step = rows[std::min<std::size_t>(1, rows.size() - 1)].*column - last;
        for (const size_table::row& row : rows) {
            const double value = row.*column;
            rises = rises && value >= last;
            falls = falls && value <= last;
            is_whole = is_whole && value == std::floor(value);
            is_in_halves = is_in_halves && 2 * value == std::floor(2 * value);
            has_even_steps =
                has_even_steps && (seen.empty() || std::abs(value - last - step) < 1e-9);
            last = value;
            sum += value;
            seen.insert(value);
        }
        different = seen.size();
        repeats = different < rows.size();
        least = *seen.begin();
        most = *seen.rbegin();
    }
    [[nodiscard]] bool is_cumulative() const { return rises && is_whole_share(most); }
    [[nodiscard]] bool lists_sizes() const {
        return is_in_halves && !repeats && most >= least_likely_longest;
    }
};

struct possible_reading {
    std::string_view content;
    std::string_view choice;  // Of `lengths-as`.
};
constexpr possible_reading as_counts{"sizes and their counts", "histogram"};
constexpr possible_reading as_counts_first{"weights and their sizes", "count-first"};
constexpr possible_reading as_packets{"times and lengths", "trace"};

[[noreturn]] void refuse_doubt(const support::input_file& file,
                               const std::vector<possible_reading>& readings) {
    std::vector<std::string_view> contents;
    std::vector<std::string_view> choices;
    for (const possible_reading& each : readings) {
        contents.push_back(each.content);
        choices.push_back(each.choice);
    }
    throw file.error(
        fmt::format("it may hold {}; set `lengths-as` to {} or {}, or name the columns in a header",
                    fmt::join(contents, ", or "),
                    fmt::join(choices.begin(), choices.end() - 1, ", "), choices.back()));
}

// The numbers of two columns, which no header fully explains.
class shape_reader {
public:
    shape_reader(const size_rows& rows, const size_table& table)
        : rows_(rows),
          table_(table),
          first_(rows, &size_table::row::size),
          second_(rows, &size_table::row::value),
          is_named_(table.columns().names_its_sizes),
          first_may_be_sizes_(is_named_ || std::all_of(rows.begin(), rows.end(),
                                                       [](const auto& row) {
                                                           return row.size >= 1 || row.value == 0;
                                                       })),
          second_may_be_lengths_(!is_named_ && second_.is_whole && second_.least >= 1) {}

    [[nodiscard]] bool is_a_cdf() const {
        return first_may_be_sizes_ && first_.rises && second_.is_cumulative();
    }

    [[nodiscard]] size_format format() const {
        if (second_may_be_lengths_) return format_with_lengths();
        if (!first_may_be_sizes_ && has_shares_first(rows_) && second_.rises)
            return size_format::cdf;
        if (!first_may_be_sizes_ && !first_.lists_sizes()) return size_format::trace;
        if (is_whole_share(second_.sum)) return size_format::histogram;
        if (first_.rises && second_.rises && second_.different > 2) {
            doubt({as_cdf_cut_short, {"a weight for each size", "histogram"}});
        }
        if (rows_.size() > 2 && second_.falls && is_whole_share(second_.most)) {
            throw table_.file().error(
                "it may hold a weight for each size, or cumulative shares that fall; set "
                "`lengths-as` to histogram, or give a CDF whose sizes and shares both rise");
        }
        return size_format::histogram;
    }

    // A header has named the sizes, and the rest is taken for a histogram.
    void doubt_the_counts() const {
        const bool numbers_the_rows =
            rows_.size() > 2 && second_.has_even_steps && second_.rises &&
            second_.most - second_.least == static_cast<double>(rows_.size() - 1);
        const bool is_surely_a_count = first_.rises && table_.columns().names_a_count;
        if (second_.is_whole && (first_.repeats || (numbers_the_rows && !is_surely_a_count))) {
            throw table_.file().error(
                "it may hold one packet in each row, or sizes with their counts; set `lengths-as` "
                "to list or histogram");
        }
    }

    // A heading such as "share of flows" is also put above cumulative shares.
    void doubt_the_heading() const {
        if (second_.is_cumulative() && second_.different > 2) {
            doubt({{"each size's own count", "histogram"}, {"cumulative shares", "cdf"}});
        }
    }

private:
    static constexpr possible_reading as_cdf_cut_short{
        "cumulative shares that do not end at 1 or 100", "cdf"};

    [[noreturn]] void doubt(const std::vector<possible_reading>& readings) const {
        refuse_doubt(table_.file(), readings);
    }

    // The lengths of many packets repeat, and none is tiny.
    [[nodiscard]] bool shows_packets() const {
        return table_.file().cut_short() ||
               (rows_.size() >= 20 && second_.least >= least_likely_length &&
                2 * second_.different <= rows_.size() && first_.rises);
    }

    [[nodiscard]] bool may_be_sizes_and_counts() const {
        if (first_.is_whole && first_may_be_sizes_) return !(first_.rises && first_.repeats);
        // Bins from 0, or their middles.
        return first_.lists_sizes() && rows_.size() > 2 &&
               (second_.least < least_likely_length || (first_.has_even_steps && !second_.repeats));
    }

    [[nodiscard]] bool may_be_counts_and_sizes() const {
        if (second_.least < least_likely_length || first_.least <= 0) return false;
        if (first_.is_whole) return !second_.repeats || !first_.rises;
        return !second_.repeats && is_whole_share(first_.sum) && !first_.has_even_steps;
    }

    [[nodiscard]] size_format format_with_lengths() const {
        if (first_.is_cumulative() && second_.rises && rows_.size() > 1) {
            doubt({{"cumulative shares and their sizes", "cdf"}, as_packets});
        }
        if (shows_packets()) return size_format::trace;
        const bool sizes_first = may_be_sizes_and_counts();
        const bool counts_first = may_be_counts_and_sizes();
        if (!sizes_first && !counts_first) return size_format::trace;
        if (sizes_first && is_whole_share(second_.sum)) return size_format::histogram;
        if (counts_first && is_whole_share(first_.sum) && !first_.rises)
            return size_format::count_first;
        std::vector<possible_reading> readings;
        if (sizes_first && first_.rises && second_.rises && second_.different > 2) {
            readings.push_back(as_cdf_cut_short);
        }
        if (sizes_first) readings.push_back(as_counts);
        if (counts_first) readings.push_back(as_counts_first);
        readings.push_back(as_packets);
        doubt(readings);
    }

    const size_rows& rows_;
    const size_table& table_;
    column_shape first_;
    column_shape second_;
    bool is_named_;
    bool first_may_be_sizes_;
    bool second_may_be_lengths_;
};

// For a table whose header leaves it open.
size_format format_by_shape(const shape_reader& shape, const size_table& table,
                            support::input_file& file) {
    if (shape.is_a_cdf()) return size_format::cdf;
    const size_columns& columns = table.columns();
    if (table.width() == (columns.bin_start ? 3U : 2U)) {
        return is_output_of_uniq(file) ? size_format::count_first : shape.format();
    }
    throw file.error(
        columns.names_its_sizes
            ? "the header names the sizes, but not what goes with them; name one more column "
              "'count' for a histogram, 'cdf' for cumulative shares, or 'time' for a trace"
            : "its three columns are no CDF; name them in a header, with words such as size, min, "
              "max, count and time, or set `trace-columns` for a trace");
}

}  // namespace

bool is_whole_share(double share) {
    return std::abs(share - 1) < 2e-3 || std::abs(share - 100) < 0.2;
}

bool has_shares_first(const size_rows& rows) {
    return !column_shape(rows, &size_table::row::value).is_cumulative() &&
           column_shape(rows, &size_table::row::size).is_cumulative();
}

size_format guess_size_format(support::input_file& file, const size_options& options) {
    constexpr std::size_t sampled_bytes = 1U << 19;
    if (!options.trace_columns.empty() || file.peek(1).empty() || is_capture(file)) {
        return size_format::trace;
    }
    // Without the user's unit, so that the numbers are seen as they are written.
    size_table sample(file.sample(sampled_bytes),
                      options.unit_bytes ? std::optional(1.0) : std::nullopt);
    if (sample.has_sizes_side_by_side()) {
        throw file.error(
            "the sizes seem to stand side by side; give each a row of its own, or set `lengths-as` "
            "to trace if a row is a packet");
    }
    const size_columns& columns = sample.columns();
    size_format found = columns.format;
    if (found == size_format::automatic || found == size_format::histogram) {
        const size_rows rows = sample.all_rows();
        const shape_reader shape(rows, sample);
        if (found == size_format::histogram) shape.doubt_the_heading();
        if (found == size_format::automatic) found = format_by_shape(shape, sample, file);
        if (found == size_format::histogram && columns.names_its_sizes) shape.doubt_the_counts();
    }
    if (columns.may_weigh_bytes && found != size_format::trace) {
        throw file.error(fmt::format(
            "column {} may weigh each size by its bytes, or by its packets; only the second says "
            "how often a size occurs, and if it is that, set `lengths-as` to {}",
            columns.value + 1, found == size_format::cdf ? "cdf" : "histogram"));
    }
    return found;
}

}  // namespace crosspoint::traffic
