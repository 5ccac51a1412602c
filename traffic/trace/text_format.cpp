#include "traffic/trace/text_format.hpp"

#include <fmt/core.h>

#include <charconv>
#include <utility>

#include "support/text/number.hpp"
#include "support/text/unicode.hpp"
#include "traffic/trace/gap_detector.hpp"
#include "traffic/trace/repeated_fields.hpp"
#include "traffic/trace/time_column.hpp"
#include "traffic/trace/trace_columns.hpp"

namespace crosspoint::traffic {
namespace {

constexpr std::uint32_t highest_port = 1U << 30;
// No more than a reader holds back for sorting, so that gaps are seen before they are played.
constexpr std::uint64_t rows_that_show_gaps = 1U << 16;

// A column of inputs or outputs holds numbers or names throughout. Otherwise a mistyped number
// would be hashed as a name.
struct endpoint_column {
    std::string_view what;
    std::uint64_t number_line = 0;
    std::uint64_t name_line = 0;
    std::uint64_t missing = 0;
};

// Most fields are a few digits and nothing else, which is within every limit.
std::optional<std::uint32_t> plain_digits(std::string_view text) {
    if (text.empty() || text.size() > 7) return std::nullopt;
    std::uint32_t value = 0;
    for (const char digit : text) {
        if (digit < '0' || digit > '9') return std::nullopt;
        value = value * 10 + (digit - '0');
    }
    return value;
}

class text_format final : public trace_format {
public:
    text_format(support::input_file file, const trace_options& options, warning_sink warn)
        : table_(std::move(file)), warn_(std::move(warn)), lengths_only_(options.lengths_only) {
        const auto columns = find_trace_columns(table_, options, warn_);
        on_packet_ = columns.has_value();
        columns_ = columns.value_or(trace_columns{});
        repeats_.emplace(columns_);
    }

    std::optional<trace_packet> next() override {
        std::optional<trace_packet> packet;
        while (on_packet_ && !packet) {
            read_packet(packet);
            do {
                on_packet_ = table_.next();
            } while (on_packet_ && table_.is_comment());
        }
        if (!packet) finish();
        return packet;
    }

    [[nodiscard]] std::string locate(std::uint64_t place) const override {
        return fmt::format("{}:{}", table_.file().name(), place);
    }

    [[nodiscard]] std::vector<std::string> statements() const override {
        std::vector<std::string> said = columns_.statements;
        if (times_.is_a_clock())
            said.emplace_back("the times are read from a clock, as dates or times of day");
        if (rows_with_repeats_ > 0) {
            said.push_back(
                fmt::format("where a field has several values ({} of the rows), the first, "
                            "outermost one counts",
                            rows_with_repeats_));
        }
        if (inputs_.number_line != 0 || outputs_.number_line != 0) {
            said.emplace_back("port numbers count from 0");
        }
        return said;
    }

private:
    // Leaves `into` empty for a packet that the export has no length for.
    void read_packet(std::optional<trace_packet>& into) {
        take_row();
        const long double seconds = times_.read(field(columns_.time), columns_, table_);
        const std::string_view length = value_in(columns_.length);
        if (length.empty() && columns_.length_is_of_ip) {
            ++without_length_;
            return;
        }
        trace_packet& packet = into.emplace();
        packet.seconds = seconds;
        packet.place = table_.line();
        packet.bytes = read_length(length);
        packet.source = read_endpoint(columns_.inputs, inputs_);
        packet.destination = read_endpoint(columns_.outputs, outputs_);
        if (columns_.priority) packet.traffic_class = read_class(*columns_.priority);
        if (++packets_ <= rows_that_show_gaps) {
            gaps_.add(packet);
            if (packets_ == rows_that_show_gaps) refuse_gaps();
        }
    }

    [[nodiscard]] std::uint32_t read_length(std::string_view text) const {
        const std::uint32_t plain = plain_digits(text).value_or(0);
        if (plain > 0 && columns_.bytes_per_unit == 1) return plain;
        return whole(table_.number(text, columns_.length, "the length") * columns_.bytes_per_unit,
                     "the length in bytes", 1, longest_packet_bytes);
    }

    void take_row() {
        row_ = table_.fields();
        const bool is_long = row_.size() > columns_.names.size();
        if (!is_long && table_.width() <= columns_.header_width) return;
        const bool may_be_repeats = table_.separator() == ',' && repeats_->may_occur();
        if (may_be_repeats) {
            divided_row_ = repeats_->first_values(row_, table_.width());
            if (!divided_row_.empty()) {
                row_ = divided_row_;
                if (row_[columns_.time].find(',') == std::string_view::npos) note_repeats();
                return;
            }
        }
        if (!is_long) return;
        throw table_.error(fmt::format(
            "the row has {} columns instead of {}{}", row_.size(), columns_.names.size(),
            may_be_repeats ? "; a field has several values, or commas of its own, so export with "
                             "tshark's `-E quote=d` or `-E occurrence=f`"
            : table_.separator() == ','
                ? "; with decimal commas, separate the columns by semicolons"
                : ""));
    }

    void note_repeats() {
        if (std::exchange(last_line_with_repeats_, table_.line()) != table_.line()) {
            ++rows_with_repeats_;
        }
    }

    [[nodiscard]] std::string_view field(std::size_t column) const {
        return column < row_.size() ? row_[column] : std::string_view();
    }

    std::string_view value_in(std::size_t column) {
        const std::string_view all = field(column);
        if (!repeats_->may_repeat(column)) return all;
        const std::string_view first = all.substr(0, all.find(','));
        if (first.size() < all.size()) note_repeats();
        return first;
    }

    [[nodiscard]] std::uint32_t whole(long double value, std::string_view what, std::uint32_t least,
                                      std::uint32_t most) const {
        const auto number = static_cast<double>(value);
        if (number < least || number > most || number != static_cast<std::uint32_t>(number))
            throw table_.error(fmt::format("{} is {}, not a whole number from {} to {}", what,
                                           number, least, most));
        return static_cast<std::uint32_t>(number);
    }

    endpoint read_endpoint(const std::vector<std::size_t>& candidates, endpoint_column& seen) {
        if (candidates.empty()) return {};
        std::size_t column = candidates.front();
        for (auto next = candidates.begin() + 1; field(column).empty() && next != candidates.end();)
            column = *next++;
        const std::string_view text = value_in(column);
        if (const auto port = plain_digits(text); port && seen.number_line != 0) {
            seen.number_line = table_.line();
            return {endpoint::kind::port, *port};
        }
        if (const endpoint known = hosts_.recall(text);
            known.is != endpoint::kind::unknown && seen.name_line != 0) {
            seen.name_line = table_.line();
            return known;
        }
        return read_new_endpoint(text, column, seen);
    }

    [[gnu::noinline]] endpoint read_new_endpoint(std::string_view text, std::size_t column,
                                                 endpoint_column& seen) {
        const auto number = support::parse_number(text);
        (number ? seen.number_line : seen.name_line) = table_.line();
        if (seen.number_line != 0 && seen.name_line != 0) {
            throw table_.error(fmt::format(
                "{} is {}, but line {} has {} there; use port numbers or addresses throughout",
                seen.what, text.empty() ? "missing" : support::in_quotes(text),
                number ? seen.name_line : seen.number_line,
                number ? "no port number" : "a port number"));
        }
        if (!number) return read_host(text, seen);
        return {endpoint::kind::port,
                whole(number->ambiguous ? table_.number(text, column, seen.what) : number->value,
                      seen.what, 0, highest_port)};
    }

    endpoint read_host(std::string_view text, endpoint_column& seen) {
        // Wireshark writes N/A for the ends of a link that has no addresses.
        if (text.empty() || text == "N/A") {
            ++seen.missing;
            return {};
        }
        if (const std::size_t comma = text.find(',');
            comma != std::string_view::npos && !address_bytes(text.substr(0, comma)).empty()) {
            text = text.substr(0, comma);
            note_repeats();
        }
        if (resolved_name_.empty() && is_resolved_name(text)) resolved_name_ = text;
        return hosts_.note_name(text);
    }

    // A packet without a mark is best effort, as one marked 0 is.
    std::uint8_t read_class(std::size_t column) {
        using role = column_heading::role;
        const role holds = columns_.priority_role;
        const std::string_view text = value_in(column);
        unsigned hexadecimal = 0;
        const char* const end = text.data() + text.size();
        const bool is_hexadecimal =
            text.starts_with("0x") &&
            std::from_chars(text.data() + 2, end, hexadecimal, 16).ptr == end;
        const long double value = is_hexadecimal || (text.empty() && holds != role::traffic_class)
                                      ? hexadecimal
                                      : table_.number(text, column, "the priority");
        const std::uint32_t step = holds == role::dscp ? 8 : holds == role::tos ? 32 : 1;
        const std::uint32_t level = whole(value, "the priority", 0, 8 * step - 1) / step;
        return holds == role::traffic_class ? static_cast<std::uint8_t>(level)
                                            : class_of_priority(level);
    }

    void refuse_gaps() const {
        if (columns_.time_is_settled || lengths_only_ || times_.is_a_clock() || !gaps_.sees_gaps())
            return;
        throw table_.file().error(fmt::format(
            "{0} steps back {1} times in {2} rows, so it holds either the gaps between packets, or "
            "times in no order; set `trace-columns` to gap={3} or to time={3}",
            columns_.title(columns_.time), gaps_.falls(), gaps_.packets(), columns_.time + 1));
    }

    void finish() const {
        if (packets_ < rows_that_show_gaps) refuse_gaps();
        const support::input_file& file = table_.file();
        const auto say = [&](const std::string& text) { warn_(file.name() + ": " + text); };
        if (file.cut_short()) {
            say(fmt::format(
                "the {} data is truncated after line {}; the packets up to there are used",
                file.packing(), table_.line()));
        }
        if (without_length_ > 0) {
            say(fmt::format("{} is empty in {} of the rows, which are left out",
                            columns_.title(columns_.length), without_length_));
        }
        if (lengths_only_) return;
        for (const endpoint_column& column : {inputs_, outputs_}) {
            if (column.missing == 0) continue;
            say(fmt::format("{} is empty in {}, so it is drawn at random{}", column.what,
                            column.missing == packets_
                                ? "every row"
                                : fmt::format("{} of {} rows", column.missing, packets_),
                            repeats_->may_occur() && columns_.inputs.size() == 1
                                ? "; export ipv6.src, ipv6.dst, eth.src and eth.dst too, to get "
                                  "the ports of the capture"
                                : ""));
        }
        if (!resolved_name_.empty()) {
            say(fmt::format(
                "{} is a MAC address under its maker's name, so its port is not the one "
                "that the capture gives it; export without name resolution (tshark -n)",
                support::in_quotes(resolved_name_)));
        }
    }

    support::table_reader table_;
    warning_sink warn_;
    bool lengths_only_;
    trace_columns columns_;
    std::optional<repeated_fields> repeats_;
    bool on_packet_ = false;
    std::span<const std::string_view> row_;
    std::vector<std::string_view> divided_row_;

    time_column times_;
    gap_detector gaps_;

    endpoint_column inputs_{"the input"};
    endpoint_column outputs_{"the output"};
    std::string resolved_name_;
    std::uint64_t packets_ = 0;
    std::uint64_t without_length_ = 0;
    std::uint64_t rows_with_repeats_ = 0;
    std::uint64_t last_line_with_repeats_ = 0;
};

}  // namespace

std::unique_ptr<trace_format> open_text_trace(support::input_file file,
                                              const trace_options& options, warning_sink warn) {
    return std::make_unique<text_format>(std::move(file), options, std::move(warn));
}

}  // namespace crosspoint::traffic
