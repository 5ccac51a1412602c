#include <crosspoint/traffic/random_stream.hpp>

namespace crosspoint::traffic {
namespace {

// Folds a word into a hash with the SplitMix64 finaliser, a bijection with full avalanche.
std::uint64_t absorb(std::uint64_t hash, std::uint64_t word) {
    hash = (hash ^ word) + 0x9e3779b97f4a7c15;
    hash = (hash ^ (hash >> 30)) * 0xbf58476d1ce4e5b9;
    hash = (hash ^ (hash >> 27)) * 0x94d049bb133111eb;
    return hash ^ (hash >> 31);
}

}  // namespace

random_stream::random_stream(std::uint64_t seed, std::string_view role, std::uint64_t port)
    : counter_(absorb(0, seed)) {
    for (const char letter : role) counter_ = absorb(counter_, static_cast<unsigned char>(letter));
    counter_ = absorb(counter_, port);
}

void random_stream::branch(std::uint64_t salt) {
    counter_ = absorb(absorb(0, counter_), salt);
}

}  // namespace crosspoint::traffic
