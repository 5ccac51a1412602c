#include "support/text/clock_time.hpp"

#include <chrono>
#include <cmath>

#include "support/text/unicode.hpp"

namespace crosspoint::support {
namespace {

namespace chrono = std::chrono;

class time_scanner {
public:
    explicit time_scanner(std::string_view text) : rest_(text) {}

    bool take_any(std::string_view letters) {
        if (rest_.empty() || letters.find(rest_.front()) == std::string_view::npos) return false;
        rest_.remove_prefix(1);
        return true;
    }
    void skip_spaces() {
        while (take_any(" ")) continue;
    }
    /// From `least` to `most` digits; -1 if there are fewer.
    long long digits(std::size_t least, std::size_t most) {
        long long value = 0;
        for (taken_ = 0; taken_ < most && taken_ < rest_.size(); ++taken_) {
            if (rest_[taken_] < '0' || rest_[taken_] > '9') break;
            value = value * 10 + (rest_[taken_] - '0');
        }
        rest_.remove_prefix(taken_);
        return taken_ >= least ? value : -1;
    }
    /// From 1; 0 if there is none.
    long long month_name() {
        const std::size_t at =
            std::string_view("JanFebMarAprMayJunJulAugSepOctNovDec").find(rest_.substr(0, 3));
        if (rest_.size() < 3 || at == std::string_view::npos || at % 3 != 0) return 0;
        rest_.remove_prefix(3);
        return static_cast<long long>(at / 3) + 1;
    }
    [[nodiscard]] std::size_t taken() const { return taken_; }
    [[nodiscard]] std::string_view rest() const { return rest_; }

private:
    std::string_view rest_;
    std::size_t taken_ = 0;
};

std::optional<long long> days_since_1970(long long year, long long month, long long day) {
    if (year < 0 || month < 1 || day < 1) return std::nullopt;
    const chrono::year_month_day date{chrono::year(static_cast<int>(year)),
                                      chrono::month(static_cast<unsigned>(month)),
                                      chrono::day(static_cast<unsigned>(day))};
    if (!date.ok()) return std::nullopt;
    return chrono::sys_days(date).time_since_epoch().count();
}

std::optional<long long> take_date(time_scanner& text) {
    if (const long long month = text.month_name(); month > 0) {
        text.skip_spaces();
        const long long day = text.digits(1, 2);
        text.take_any(",");
        text.skip_spaces();
        return days_since_1970(text.digits(4, 4), month, day);
    }
    const long long year = text.digits(4, 4);
    if (!text.take_any("-/")) return std::nullopt;
    const long long second = text.digits(1, 3);
    if (text.taken() == 3) {
        const std::optional<long long> new_year = days_since_1970(year, 1, 1);
        return new_year ? std::optional(*new_year + second - 1) : std::nullopt;
    }
    return text.take_any("-/") ? days_since_1970(year, second, text.digits(1, 2)) : std::nullopt;
}

std::optional<long double> take_time_of_day(time_scanner& text) {
    long double seconds = 0;
    for (int part = 0; part < 3; ++part) {
        if (part > 0 && !text.take_any(":")) return std::nullopt;
        const long long value = text.digits(part == 0 ? 1 : 2, 2);
        if (value < 0 || value > (part == 0 ? 23 : 60)) return std::nullopt;
        seconds = seconds * 60 + static_cast<long double>(value);
    }
    if (!text.take_any(".,")) return seconds;
    const long long fraction = text.digits(1, 18);
    if (fraction < 0) return std::nullopt;
    return seconds + static_cast<long double>(fraction) / std::pow(10.0L, text.taken());
}

}  // namespace

std::optional<clock_time> parse_clock_time(std::string_view written) {
    if (written.find(':') == std::string_view::npos) return std::nullopt;
    time_scanner text(written);
    clock_time found{.has_date = written.find(':') > 2};
    if (found.has_date) {
        const std::optional<long long> days = take_date(text);
        if (!days || !text.take_any("T ")) return std::nullopt;
        text.skip_spaces();
        found.day_seconds = 86400.0L * static_cast<long double>(*days);
    }
    const std::optional<long double> of_day = take_time_of_day(text);
    if (!of_day) return std::nullopt;
    found.seconds = *of_day;
    text.skip_spaces();
    if (const bool is_east = text.take_any("+"); is_east || text.take_any("-")) {
        const long long hours = text.digits(2, 2);
        text.take_any(":");
        const long long minutes = hours * 60 + text.digits(0, 2);
        if (hours < 0) return std::nullopt;
        found.day_seconds -= (is_east ? 60.0L : -60.0L) * static_cast<long double>(minutes);
    }
    found.zone = trimmed(text.rest());
    // What else may follow, such as PM or the rest of a MAC address, would change the meaning.
    const std::string zone = lower_case(found.zone);
    if (zone.find_first_of("0123456789:") != std::string::npos || zone.starts_with("am") ||
        zone.starts_with("pm")) {
        return std::nullopt;
    }
    return found;
}

}  // namespace crosspoint::support
