#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/text/line_reader.hpp"

namespace crosspoint::support {

/// Streams the rows of a table as people save it, in constant memory.
///
/// Separator: comma, semicolon, tab, spaces or bar, found from the first rows or a "sep=" line.
/// Fields:    trimmed and unquoted (RFC 4180); empty ones at the end of a row are dropped.
/// Skipped:   rows without a value, and Markdown's code fences and rules.
/// Returned:  titles and headers too, since only the caller knows what they are. So are lines that
///            start with '#', without it, since NumPy writes its header that way.
/// Refused:   long stretches without a row, so that no endless or packed file is read for ever.
class table_reader {
public:
    explicit table_reader(input_file file);

    /// Moves to the next row; false at the end.
    bool next();

    /// The current row, never empty. The views last until `next`.
    [[nodiscard]] std::span<const std::string_view> fields() const { return fields_; }
    /// The number of fields, with the empty ones at the end.
    [[nodiscard]] std::size_t width() const { return width_; }
    /// Empty beyond the end of the row.
    [[nodiscard]] std::string_view field(std::size_t column) const {
        return column < fields_.size() ? fields_[column] : std::string_view();
    }
    [[nodiscard]] std::size_t count_numbers() const;
    /// Like a title or a header: it starts with text, and under half of its fields are numbers.
    [[nodiscard]] bool is_mostly_text() const;
    /// For a row that the caller takes for a title or a header. Throws if it is too late for one.
    void allow_heading() const;
    [[nodiscard]] bool is_comment() const { return is_comment_; }
    /// Where the current row starts, from 1.
    [[nodiscard]] std::uint64_t line() const { return current_.line; }

    /// A field's value, with either decimal mark. Throws if it is absent, no finite number, or may
    /// mean two things (1,500). `what` names the field in the message.
    [[nodiscard]] long double number(std::size_t column, std::string_view what) const {
        return number(field(column), column, what);
    }
    /// The same for `text`, which is a part of that field.
    [[nodiscard]] long double number(std::string_view text, std::size_t column,
                                     std::string_view what) const;

    /// "FILE:LINE" of the current row.
    [[nodiscard]] std::string place() const { return file().name() + ":" + std::to_string(line()); }
    /// "FILE:LINE: problem", to throw.
    [[nodiscard]] std::invalid_argument error(std::string_view problem) const {
        return lines_.error(line(), problem);
    }
    /// Those that were read ahead, which in a short file are all that follow.
    [[nodiscard]] std::size_t rows_in_sight() const { return sample_.size(); }
    /// How much text has been read.
    [[nodiscard]] std::uint64_t bytes() const { return lines_.bytes(); }
    [[nodiscard]] char separator() const { return separator_; }
    [[nodiscard]] const input_file& file() const { return lines_.file(); }

private:
    struct record {
        std::uint64_t line = 0;
        std::string text;
    };
    std::optional<std::string_view> next_line();
    bool read_record(std::optional<std::string_view> line, record& into);
    bool take_next_record();
    void sample_dialect();
    void note_decimal_marks(std::string text);

    line_reader lines_;
    std::deque<record> sample_;
    char separator_ = 0;
    bool is_markdown_ = false;
    bool has_decimal_point_ = false;
    bool has_decimal_comma_ = false;
    record current_;
    std::vector<std::string_view> fields_;
    std::size_t width_ = 0;
    bool is_comment_ = false;
    // How far `lines_` had got at the last row that was neither empty nor a comment.
    std::uint64_t lines_at_row_ = 0;
    std::uint64_t bytes_at_row_ = 0;
};

}  // namespace crosspoint::support
