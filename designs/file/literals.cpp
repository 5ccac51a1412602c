#include "designs/file/literals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "designs/file/tokens.hpp"
#include "support/text/unicode.hpp"

namespace crosspoint::designs {
namespace {

constexpr std::string_view decimal_digits = "0123456789_";
constexpr std::string_view hexadecimal_digits = "0123456789abcdefABCDEF_";

/// Takes a literal apart, from its start.
class literal_scanner {
public:
    explicit literal_scanner(std::string_view text) : rest_(text) {}

    /// Each says whether it took anything.
    bool one_of(std::string_view characters) { return take(characters, 1); }
    bool digits(std::string_view characters) {
        return !rest_.starts_with('_') && take(characters, rest_.size());
    }
    [[nodiscard]] bool is_done() const { return rest_.empty(); }

private:
    bool take(std::string_view characters, std::size_t most) {
        const std::size_t count =
            std::min({rest_.find_first_not_of(characters), rest_.size(), most});
        rest_.remove_prefix(count);
        return count > 0;
    }

    std::string_view rest_;
};

bool is_based_literal(std::string_view text) {
    literal_scanner literal{text};
    literal.digits(decimal_digits);
    if (!literal.one_of("'")) return false;
    literal.one_of("sS");
    return literal.one_of("bodhBODH") && literal.digits(hexadecimal_digits) && literal.is_done();
}

}  // namespace

const std::string& parameter_name(const std::string& name, std::string_view origin) {
    const std::size_t dot = name.find('.');
    if (is_verilog_name(name.substr(0, dot)) &&
        (dot == std::string::npos || is_verilog_name(name.substr(dot + 1)))) {
        return name;
    }
    throw std::invalid_argument(
        fmt::format("{}: {} is no Verilog name", origin, support::in_quotes(name)));
}

bool is_decimal_literal(std::string_view text) {
    literal_scanner literal{text};
    literal.one_of("-");
    if (!literal.digits(decimal_digits)) return false;
    if (literal.one_of(".") && !literal.digits(decimal_digits)) return false;
    if (!literal.one_of("eE")) return literal.is_done();
    literal.one_of("+-");
    return literal.digits(decimal_digits) && literal.is_done();
}

std::string literal_of_text(std::string_view text, std::string_view origin) {
    if (is_based_literal(text)) return std::string{text};
    if (text.find_first_of("\"\\\r\n") != std::string_view::npos) {
        throw std::invalid_argument(fmt::format(
            "{}: Verilator takes no quote, backslash or line end in a parameter", origin));
    }
    return fmt::format("\"{}\"", text);
}

std::string literal_of_word(std::string_view word, std::string_view origin) {
    if (is_decimal_literal(word)) return std::string{word};
    // Verilator's -G takes C's notation too, which is no Verilog.
    if (literal_scanner literal{word}; literal.one_of("0") && literal.one_of("xX") &&
                                       literal.digits(hexadecimal_digits) && literal.is_done()) {
        return fmt::format("{}'h{}", std::max<std::size_t>(32, 4 * (word.size() - 2)),
                           word.substr(2));
    }
    const std::string literal = literal_of_text(without_quotes(word), origin);
    return word.starts_with('"') ? std::string{word} : literal;
}

std::string_view without_quotes(std::string_view literal) {
    const bool is_string = literal.size() > 1 && literal.starts_with('"') && literal.ends_with('"');
    return is_string ? literal.substr(1, literal.size() - 2) : literal;
}

}  // namespace crosspoint::designs
