#include "traffic/trace/text_format.hpp"

#include <fmt/core.h>

#include <utility>

#include "support/text/number.hpp"
#include "support/text/unicode.hpp"
#include "traffic/trace/addresses.hpp"
#include "traffic/trace/trace_columns.hpp"

namespace crosspoint::traffic {
namespace {

constexpr std::uint32_t highest_port = 1U << 30;

// A column of inputs or outputs holds numbers or names throughout. Otherwise a mistyped number
// would be hashed as a name.
struct endpoint_column {
    std::string_view what;
    std::uint64_t number_line = 0;
    std::uint64_t name_line = 0;
    bool has_value = false;
};

class text_format final : public trace_format {
public:
    text_format(support::input_file file, warning_sink warn)
        : table_(std::move(file)), warn_(std::move(warn)) {
        const auto columns = find_trace_columns(table_, warn_);
        on_packet_ = columns.has_value();
        columns_ = columns.value_or(trace_columns{});
    }

    std::optional<trace_packet> next() override {
        if (!on_packet_) {
            finish();
            return std::nullopt;
        }
        const trace_packet packet = read_packet();
        do {
            on_packet_ = table_.next();
        } while (on_packet_ && table_.is_comment());
        return packet;
    }

    [[nodiscard]] std::string locate(std::uint64_t place) const override {
        return fmt::format("{}:{}", table_.file().name(), place);
    }

private:
    trace_packet read_packet() {
        if (table_.fields().size() > columns_.width) {
            throw table_.error(fmt::format(
                "the row has {} columns instead of {}{}", table_.fields().size(), columns_.width,
                table_.separator() == ','
                    ? "; with decimal commas, separate the columns by semicolons"
                    : ""));
        }
        return {
            .seconds = table_.number(columns_.time, "the time") * columns_.seconds_per_unit,
            .place = table_.line(),
            .bytes = whole(table_.number(columns_.length, "the length") * columns_.bytes_per_unit,
                           "the length in bytes", 1, longest_packet_bytes),
            .source = columns_.input ? read_endpoint(*columns_.input, inputs_) : endpoint{},
            .destination =
                columns_.output ? read_endpoint(*columns_.output, outputs_) : endpoint{}};
    }

    [[nodiscard]] std::uint32_t whole(long double value, std::string_view what, std::uint32_t least,
                                      std::uint32_t most) const {
        const auto number = static_cast<double>(value);
        if (number < least || number > most || number != static_cast<std::uint32_t>(number))
            throw table_.error(fmt::format("{} is {}, not a whole number from {} to {}", what,
                                           number, least, most));
        return static_cast<std::uint32_t>(number);
    }

    endpoint read_endpoint(std::size_t column, endpoint_column& seen) const {
        const std::string_view field = table_.field(column);
        const auto number = support::parse_number(field);
        (number ? seen.number_line : seen.name_line) = table_.line();
        if (seen.number_line != 0 && seen.name_line != 0) {
            throw table_.error(fmt::format(
                "{} is {}, but line {} has {} there; use port numbers or addresses throughout",
                seen.what, field.empty() ? "missing" : support::in_quotes(field),
                number ? seen.name_line : seen.number_line,
                number ? "no port number" : "a port number"));
        }
        if (field.empty()) return {};
        seen.has_value = true;
        if (!number) return named_address(field);
        return {endpoint::kind::port,
                whole(number->ambiguous ? table_.number(column, seen.what) : number->value,
                      seen.what, 0, highest_port)};
    }

    void finish() const {
        const support::input_file& file = table_.file();
        for (const endpoint_column& column : {inputs_, outputs_})
            if (column.name_line != 0 && !column.has_value)
                warn_(fmt::format("{}: {} is empty in every row, so it is drawn at random",
                                  file.name(), column.what));
        if (file.cut_short())
            warn_(fmt::format(
                "{}: the gzip data is truncated after line {}; the packets up to there are used",
                file.name(), table_.line()));
    }

    support::table_reader table_;
    warning_sink warn_;
    trace_columns columns_;
    bool on_packet_ = false;
    endpoint_column inputs_{"the input"};
    endpoint_column outputs_{"the output"};
};

}  // namespace

std::unique_ptr<trace_format> open_text_trace(support::input_file file, warning_sink warn) {
    return std::make_unique<text_format>(std::move(file), std::move(warn));
}

}  // namespace crosspoint::traffic
