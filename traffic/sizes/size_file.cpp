#include "traffic/sizes/size_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>

#include "traffic/sizes/size_guess.hpp"
#include "traffic/sizes/size_table.hpp"
#include "traffic/trace/distribution_signs.hpp"
#include "traffic/trace/trace_format.hpp"

namespace crosspoint::traffic {
namespace {

class size_counter {
public:
    explicit size_counter(std::string file) : file_(std::move(file)) {}

    void add(double size, double weight) {
        if (weight > 0) weights_[size] += weight;
        if (weights_.size() > most_sizes) refuse_variety();
    }

    // In at most 2,000 steps, each at the middle of its part. Whole sizes stay whole if they fit.
    void spread(double above, double up_to, double weight) {
        if (weight <= 0) return;
        const double width = up_to - above;
        const auto steps = static_cast<int>(std::clamp(std::floor(width), 1.0, 2000.0));
        for (int step = 0; step < steps; ++step) {
            add(above + width * (step + (steps == width ? 1 : 0.5)) / steps, weight / steps);
        }
        if ((steps_ += steps - 1) > most_sizes) refuse_variety();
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
    static constexpr std::size_t most_sizes = 1U << 19;

    [[noreturn]] void refuse_variety() const {
        throw std::invalid_argument(
            fmt::format("{}: it has over {} different lengths", file_, most_sizes));
    }

    std::string file_;
    std::size_t steps_ = 0;  // Bins may overlap, so the sizes alone do not bound the work.
    std::map<double, double> weights_;
};

void read_recorded(support::input_file file, const size_options& options, size_counter& sizes,
                   size_reading& reading) {
    const std::string name = file.name();
    const auto packets =
        open_trace_format(std::move(file), {.columns = options.trace_columns, .lengths_only = true},
                          [&](const std::string& warning) { reading.warnings.push_back(warning); });
    std::optional<trace_packet> packet = packets->next();
    if (!packet) throw std::invalid_argument(name + ": it holds no packet, and no row of numbers");
    for (; packet; packet = packets->next())
        sizes.add(packet->bytes * options.unit_bytes.value_or(1), 1);
    reading.statements = packets->statements();
    reading.statements.insert(reading.statements.begin(),
                              "a trace, of which only lengths are used");
    if (options.unit_bytes) {
        reading.statements.push_back(
            fmt::format("each length is multiplied by {:g}", *options.unit_bytes));
    }
}

// A bin holds its start, unless the one before it ends there.
void add_row(const size_table::row& row, double weight, double size_before, size_counter& sizes) {
    if (!row.bin_start) return sizes.add(row.size, weight);
    const double start = *row.bin_start;
    sizes.spread(start == size_before ? start : std::max(0.0, start - 1), row.size, weight);
}

void read_cumulative(size_table& table, bool is_linear, size_counter& sizes,
                     size_reading& reading) {
    const std::vector<size_table::row> rows = table.all_rows();
    size_table::row before{.size = rows.front().size};
    for (const size_table::row& row : rows) {
        if (row.size < before.size || row.value < before.value) {
            throw std::invalid_argument(fmt::format(
                "{}:{}: the {} falls, but in a cumulative distribution neither sizes nor shares do",
                table.file().name(), row.line, row.size < before.size ? "size" : "share"));
        }
        if (is_linear && !row.bin_start) {
            sizes.spread(before.size, row.size, row.value - before.value);
        } else {
            add_row(row, row.value - before.value, before.size, sizes);
        }
        before = row;
    }
    reading.statements = {
        fmt::format("a cumulative distribution, up to {:g}", before.value), table.describe_sizes(),
        is_linear || before.bin_start
            ? "sizes between two rows are spread evenly"
            : "only the listed sizes occur; `lengths-as` = linear-cdf spreads them between "
              "the rows"};
    if (is_whole_share(before.value)) return;
    reading.warnings.push_back(
        fmt::format("{}: the last share is {:g}, not 1 or 100, and is taken for the whole",
                    table.file().name(), before.value));
}

void read_weights(size_table& table, bool is_list, size_counter& sizes, size_reading& reading) {
    double size_before = 0;
    bool has_bins = false;
    while (const auto row = table.next()) {
        add_row(*row, is_list ? 1 : row->value, size_before, sizes);
        size_before = row->size;
        has_bins = has_bins || row->bin_start;
    }
    reading.statements = {is_list ? "a list with one packet in each row"
                                  : "a histogram, with each size's own count or share",
                          table.describe_sizes()};
    if (has_bins) reading.statements.emplace_back("the sizes of a bin are spread evenly over it");
}

bool has_sizes_second(support::input_file& file, size_format format) {
    constexpr std::size_t sampled_bytes = 1U << 19;
    if (format == size_format::histogram) return is_output_of_uniq(file);
    if (format != size_format::cdf && format != size_format::linear_cdf) {
        return format == size_format::count_first;
    }
    size_table sample(file.sample(sampled_bytes), 1);
    return sample.width() == 2 && !sample.columns().names_its_sizes &&
           has_shares_first(sample.all_rows());
}

void read_table(support::input_file file, size_format format, const size_options& options,
                size_counter& sizes, size_reading& reading) {
    const bool is_swapped = has_sizes_second(file, format);
    size_table table(std::move(file), options.unit_bytes);
    if (table.width() == 0) throw table.file().error("holds no row of numbers");
    const bool is_list = format == size_format::list;
    const bool lists_plainly = table.columns().format == size_format::list;
    if (is_list ? !lists_plainly && !table.columns().names_its_sizes : lists_plainly) {
        throw table.file().error(fmt::format(
            "it has {} columns, but `lengths-as` needs {}", table.width(),
            is_list ? "one, or a header that names the sizes" : "sizes and their shares"));
    }
    if (is_swapped) table.take_sizes_from_second_column();
    if (format == size_format::cdf || format == size_format::linear_cdf) {
        read_cumulative(table, format == size_format::linear_cdf, sizes, reading);
    } else {
        read_weights(table, is_list, sizes, reading);
    }
    table.file().require_whole();
}

}  // namespace

size_reading read_sizes(const std::filesystem::path& path, const size_options& options) {
    constexpr double suspiciously_short = 20;
    support::input_file file(path);
    const size_format format = options.format == size_format::automatic
                                   ? guess_size_format(file, options)
                                   : options.format;
    size_reading reading;
    size_counter sizes(file.name());
    if (format == size_format::trace) {
        read_recorded(std::move(file), options, sizes, reading);
    } else {
        read_table(std::move(file), format, options, sizes, reading);
    }
    reading.mix = sizes.mix();
    reading.statements.push_back(
        fmt::format("the sizes run from {:.10g} to {:.10g} bytes, with a mean of {:.6g}",
                    reading.mix.front().size, reading.mix.back().size, mean_size(reading.mix)));
    if (reading.mix.back().size < suspiciously_short && !options.unit_bytes) {
        reading.warnings.push_back(
            fmt::format("{}: no packet has over {:g} bytes; if the sizes are in another unit, set "
                        "`lengths-unit`, and if they are in the other column, `lengths-as`",
                        path.string(), reading.mix.back().size));
    }
    return reading;
}

}  // namespace crosspoint::traffic
