#include "support/text/number.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

namespace crosspoint::support {
namespace {

bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

bool take(std::string_view& text, std::string_view prefix) {
    if (!text.starts_with(prefix)) return false;
    text.remove_prefix(prefix.size());
    return true;
}

std::string_view take_digits(std::string_view& text) {
    const auto count = std::find_if_not(text.begin(), text.end(), is_digit) - text.begin();
    const std::string_view digits = text.substr(0, count);
    text.remove_prefix(count);
    return digits;
}

bool take_minus(std::string_view& text) {
    return !take(text, "+") && (take(text, "-") || take(text, "\u2212"));
}

// To beyond the range of a double.
constexpr auto powers_of_ten = [] {
    std::array<long double, 401> powers{1};
    for (std::size_t at = 1; at < powers.size(); ++at) powers[at] = 10 * powers[at - 1];
    return powers;
}();

// digits * 10^exponent. Digits beyond the 19 that fit are dropped.
struct decimal {
    std::uint64_t digits = 0;
    std::int64_t exponent = 0;

    void append(std::string_view more) {
        for (const char digit : more) {
            if (digits < 1'000'000'000'000'000'000) {
                digits = digits * 10 + (digit - '0');
            } else {
                ++exponent;
            }
        }
    }
    [[nodiscard]] long double value() const {
        if (digits == 0) return 0;
        const long double scale =
            powers_of_ten[std::min<std::size_t>(std::abs(exponent), powers_of_ten.size() - 1)];
        return exponent < 0 ? digits / scale : digits * scale;
    }
};

// Takes the groups of three digits that follow the leading ones, and returns their separator. A
// single group after a point or a comma, with no other mark to follow, is left as a fraction.
std::string_view take_thousands(std::string_view& text, decimal& number) {
    static constexpr std::array<std::string_view, 6> separators{",",      ".",      "'",
                                                                "\u2019", "\u00a0", "\u202f"};
    for (const std::string_view separator : separators) {
        decimal longer = number;
        std::string_view rest = text;
        int groups = 0;
        for (auto ahead = rest; take(ahead, separator); rest = ahead, ++groups) {
            const std::string_view group = take_digits(ahead);
            if (group.size() != 3) break;
            longer.append(group);
        }
        if (groups == 0) continue;
        const bool is_mark = separator == "," || separator == ".";
        if (is_mark && groups == 1 && !rest.starts_with('.') && !rest.starts_with(',')) break;
        text = rest;
        number = longer;
        return separator;
    }
    return {};
}

bool take_exponent(std::string_view& text, decimal& number) {
    if (!take(text, "e") && !take(text, "E")) return true;
    const bool negative = take_minus(text);
    const std::string_view digits = take_digits(text);
    if (digits.empty() || digits.size() > 4) return false;
    decimal power;
    power.append(digits);
    number.exponent += (negative ? -1 : 1) * static_cast<std::int64_t>(power.digits);
    return true;
}

// Such as 192.168.100.200, which would otherwise be a number with points between its thousands.
bool is_dotted_quad(std::string_view text) {
    for (int part = 0; part < 4; ++part) {
        if (part > 0 && !take(text, ".")) return false;
        const std::string_view digits = take_digits(text);
        if (digits.size() == 3 && (digits < "100" || digits > "255")) return false;
    }
    return text.empty();
}

std::optional<written_number> parse_any_number(std::string_view text) {
    const std::string_view all = text;
    const bool negative = take_minus(text);
    const std::string_view whole = take_digits(text);
    decimal number;
    number.append(whole);
    const bool may_group = !whole.empty() && whole.size() <= 3 && whole.front() != '0';
    const std::string_view separator =
        may_group && !text.empty() ? take_thousands(text, number) : "";
    if (separator == "." && is_dotted_quad(all)) return std::nullopt;

    written_number result;
    std::string_view fraction;
    if (text.starts_with('.') || text.starts_with(',')) {
        result.decimal_mark = text.front();
        if (separator.starts_with(result.decimal_mark)) return std::nullopt;
        text.remove_prefix(1);
        fraction = take_digits(text);
        if (fraction.empty() && result.decimal_mark == ',') return std::nullopt;
        number.append(fraction);
        number.exponent -= static_cast<std::int64_t>(fraction.size());
        result.ambiguous = may_group && separator.empty() && fraction.size() == 3 && text.empty();
    }
    if ((whole.empty() && fraction.empty()) || !take_exponent(text, number)) return std::nullopt;
    if (take(text, "%") || take(text, " %") || take(text, "\u00a0%")) number.exponent -= 2;
    const long double size = number.value();
    if (!text.empty() || size > std::numeric_limits<double>::max()) return std::nullopt;
    result.value = negative ? -size : size;
    return result;
}

}  // namespace

// Nearly every field of a long file is some digits, with a point among them or without.
std::optional<written_number> parse_number(std::string_view text) {
    constexpr std::size_t most_plain_digits = 19;
    std::uint64_t digits = 0;
    std::size_t at = 0;
    const auto take_plain_digits = [&] {
        for (; at < text.size() && is_digit(text[at]); ++at)
            digits = digits * 10 + (text[at] - '0');
        return at;
    };
    const std::size_t whole = take_plain_digits();
    if (whole == 0 || whole >= most_plain_digits) return parse_any_number(text);
    if (whole == text.size()) return written_number{.value = static_cast<long double>(digits)};
    if (text[at++] != '.' || take_plain_digits() < text.size() || at > most_plain_digits + 1) {
        return parse_any_number(text);
    }
    const std::size_t fraction = at - whole - 1;
    return written_number{.value = digits / powers_of_ten[fraction],
                          .decimal_mark = '.',
                          .ambiguous = fraction == 3 && whole <= 3 && text.front() != '0'};
}

}  // namespace crosspoint::support
