#include "check/properties/beats.hpp"

#include <algorithm>
#include <bit>

namespace crosspoint::check {
namespace {

/// The output function of SplitMix64 (Steele, Lea and Flood).
std::uint64_t scrambled(std::uint64_t count) {
    std::uint64_t bits = count * 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
}

}  // namespace

beats::beats(const contract& terms)
    : terms_(terms), exist_(terms.has_last || terms.data_bits > 0 || !terms.varied.empty()) {
    const auto needed = static_cast<unsigned>(std::bit_width(terms.inputs - 1));
    if (terms.buffer == buffering::at_inputs && needed <= terms.data_bits) tag_bits_ = needed;
    clear();
}

void beats::clear() {
    if (!exist_) return;
    waiting_ = inside_ = requester_set(terms_.requesters());
    if (terms_.has_last) pins_.last = ~waiting_;
    pins_.data.assign(terms_.inputs * terms_.data_pieces(), 0);
    earlier_data_.assign(terms_.data_bits > 0 ? terms_.latency_steps : 0, pins_.data);
    sent_.assign(terms_.inputs, 0);
    draws_ = 0;
}

void beats::show(const step& stimulus, const requester_set& request) {
    pins_.varied = stimulus.varied;
    if (!terms_.has_last && terms_.data_bits == 0) return;
    if (!earlier_data_.empty()) {
        std::rotate(earlier_data_.begin(), earlier_data_.end() - 1, earlier_data_.end());
        earlier_data_.front() = pins_.data;
    }
    waiting_ &= request;
    const std::size_t pieces = terms_.data_pieces();
    for (std::size_t port = 0; port < terms_.inputs; ++port) {
        if (waiting_[port]) continue;
        if (terms_.has_last) {
            pins_.last[port] = sent_[port] + 1 >= stimulus.beats &&
                               (stimulus.more.empty() || !stimulus.more[port]);
        }
        if (!stimulus.data.empty()) {
            std::copy_n(&stimulus.data[port * pieces], pieces, &pins_.data[port * pieces]);
        } else if (pieces > 0) {
            draw_word(port);
        }
    }
    waiting_ = request;
}

void beats::draw_word(std::size_t port) {
    const std::span word{&pins_.data[port * terms_.data_pieces()], terms_.data_pieces()};
    // Now and then all zeros or all ones, which a design may mistake for no word.
    const std::uint64_t kind = scrambled(++draws_) % 32;
    for (std::uint64_t& piece : word) piece = kind < 2 ? -kind : scrambled(++draws_);
    if (const unsigned used = terms_.data_bits % 64) word.back() >>= 64 - used;
    if (are_tagged()) word.front() = word.front() >> tag_bits_ << tag_bits_ | port;
}

void beats::take(const requester_set& served) {
    waiting_ -= served;
    if (!terms_.has_last) return;
    for_each_member(served, [&](std::size_t port) {
        inside_[port] = !pins_.last[port];
        sent_[port] = inside_[port] ? sent_[port] + 1 : 0;
    });
}

std::span<const std::uint64_t> beats::word_of(std::size_t port, std::size_t steps_ago) const {
    const std::vector<std::uint64_t>& words =
        steps_ago == 0 ? pins_.data : earlier_data_[steps_ago - 1];
    return std::span{words}.subspan(port * terms_.data_pieces(), terms_.data_pieces());
}

}  // namespace crosspoint::check
