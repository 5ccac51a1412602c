#include "designs/init/port_names.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <utility>

namespace crosspoint::designs {
namespace {

bool is_listed_in(std::string_view list, const std::string& word) {
    return list.find(' ' + word + ' ') != std::string_view::npos;
}

constexpr std::pair<port_meaning, std::string_view> usual_words[] = {
    {port_meaning::clock, " clk clock aclk ck "},
    {port_meaning::reset,
     " rst reset areset arst srst rstn resetn aresetn arstn rstb resetb nrst nreset "},
    {port_meaning::valid, " valid valids tvalid vld vlds val v "},
    {port_meaning::ready, " ready readys readies tready rdy rdys "},
    {port_meaning::request, " req reqs request requests r "},
    {port_meaning::grant, " gnt gnts grant grants granted g match matches "},
    {port_meaning::acknowledge, " ack acks acknowledge accept yumi "},
    {port_meaning::index, " idx index encoded enc binary bin id winner tag chosen "},
    {port_meaning::data, " data tdata dat payload din dout bits flit word "},
    {port_meaning::last, " last tlast eop eof tail endofpacket "},
    {port_meaning::destination, " dest tdest dst destination sel select target route channel "},
    {port_meaning::keep, " keep tkeep strb tstrb "},
    {port_meaning::enable, " en ena enable ce "},
};
/// Words that say only which side of the module a port is on, or its polarity.
constexpr std::string_view side_words =
    " i o in out input output inp oup s m t axis axi st io slv mst slave master push pop rx tx src "
    "snk source sink enq deq up down n ni no b l ";
constexpr std::string_view active_low_words =
    " n ni no b l rstn resetn aresetn arstn rstb resetb nrst nreset ";

port_meaning meaning_of_word(const std::string& word) {
    for (const auto& [meaning, words] : usual_words) {
        if (is_listed_in(words, word)) return meaning;
    }
    return port_meaning::unknown;
}

// The last word that means something decides: `grant_valid` is a valid, and `req_data` is data.
void interpret_name(port_group& group) {
    const name_words words{group.names.front()};
    for (const std::string& word : words.all()) {
        const port_meaning meaning = meaning_of_word(word);
        // A single letter, as in `req_r`, is seldom meant as more than a suffix.
        const bool is_suffix = word.size() == 1 && group.meaning != port_meaning::unknown;
        if (meaning != port_meaning::unknown && !is_suffix) {
            group.doubt = std::min(group.doubt, 1U) + (word.size() == 1 ? 2 : 0);
            group.meaning = meaning;
        } else if (!is_listed_in(side_words, word)) {
            group.doubt += group.meaning == port_meaning::unknown ? 1 : 4;
        }
    }
    // A prefix such as `n_` or `b_` is as likely to name a side, except on a reset.
    const std::vector<std::string>& all = words.all();
    group.active_low = std::any_of(all.begin(), all.end(), [&](const std::string& word) {
        return is_listed_in(active_low_words, word) &&
               (group.meaning == port_meaning::reset || (&word != all.data() && word[0] == 'n'));
    });
}

/// The name with a mark in place of its first number, and that number.
std::pair<std::string, unsigned long> without_number(const std::string& name) {
    constexpr std::string_view digits = "0123456789";
    const std::size_t from = name.find_first_of(digits);
    if (from == std::string::npos) return {name, 0};
    const std::size_t to = std::min(name.size(), name.find_first_not_of(digits, from));
    if (to - from > 9) return {name, 0};
    return {name.substr(0, from) + '#' + name.substr(to), std::stoul(name.substr(from, to - from))};
}

}  // namespace

name_words::name_words(std::string_view name) {
    bool is_open = false;
    for (std::size_t place = 0; place < name.size(); ++place) {
        const auto at = [&](std::size_t index) {
            return static_cast<unsigned char>(index < name.size() ? name[index] : '_');
        };
        const bool starts_anew =
            std::isupper(at(place)) != 0 &&
            (std::islower(at(place - 1)) != 0 || std::islower(at(place + 1)) != 0);
        const bool is_letter = std::isalpha(at(place)) != 0;
        if (is_letter && (!is_open || starts_anew)) words_.emplace_back();
        if (is_letter) words_.back() += static_cast<char>(std::tolower(at(place)));
        is_open = is_letter;
    }
}

bool name_words::has(std::initializer_list<std::string_view> any) const {
    return std::find_first_of(words_.begin(), words_.end(), any.begin(), any.end()) != words_.end();
}

std::vector<port_group> group_ports(const std::vector<named_port>& ports) {
    std::vector<port_group> groups;
    std::map<std::pair<std::string, bool>, std::size_t> places;
    for (const named_port& each : ports) {
        const auto [place, is_new] =
            places.try_emplace({without_number(each.name).first, each.is_input}, groups.size());
        if (is_new) groups.push_back({.names = {}, .is_input = each.is_input});
        port_group& group = groups[place->second];
        group.names.push_back(each.name);
        group.width += each.width;
        group.rows = is_new ? each.rows : each.width > 1 ? group.names.size() : 1;
    }
    for (port_group& group : groups) {
        std::stable_sort(group.names.begin(), group.names.end(), [](const auto& a, const auto& b) {
            return without_number(a).second < without_number(b).second;
        });
        interpret_name(group);
    }
    return groups;
}

}  // namespace crosspoint::designs
