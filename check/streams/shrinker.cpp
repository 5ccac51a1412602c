#include "check/streams/shrinker.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace crosspoint::check::streams {
namespace {

/// Edits of single words are for scripts that a person might read.
constexpr std::size_t most_passages_to_polish = 200;
/// A power-up and a drain cost about as much as this many cycles.
constexpr std::uint64_t cycles_a_trial = 50;

script first_cycles_of(const script& whole, std::uint64_t cycles) {
    script part;
    for (const passage& each : whole) {
        const std::uint64_t taken = std::min(cycles, each.cycles);
        append(part, each.what, taken);
        cycles -= taken;
    }
    return part;
}

std::optional<std::size_t> first_failure_among(const trial& run, switch_property_set wanted) {
    for (std::size_t index = 0; index < wanted.size(); ++index) {
        if (wanted[index] && run.failures[index]) return index;
    }
    return std::nullopt;
}

/// Delta debugging: it keeps each edit after which one of the wanted properties still fails.
class script_shrinker {
public:
    script_shrinker(const switch_terms& terms, stream_device& device, script stimulus,
                    switch_property_set wanted, const shrink_limits& limits)
        : terms_(terms),
          device_(device),
          settings_{.watched = wanted & terms.promises,
                    .patience = limits.patience,
                    .clock = limits.clock},
          wanted_(wanted),
          cycles_left_(limits.cycles),
          best_(std::move(stimulus)) {}

    script run() {
        if (!keeps(best_)) return best_;
        reduce();
        // A fault may need certain data, and a tag changes with each earlier beat that is cut.
        if (best_.size() > 4 && terms_.data_bits > 0 && keeps(with_data_spelt_out())) {
            reduce();
            edit_all([](moment& what) {
                for (wish& each : what.wishes) each.data.reset();
            });
            reduce();
        }
        return best_;
    }

private:
    using edit = std::function<void(moment&)>;

    bool keeps(const script& candidate) {
        if (settings_.is_late()) cycles_left_ = 0;
        if (cycles_left_ == 0 || candidate.empty()) return false;
        const trial result = run_script(terms_, device_, candidate, settings_);
        cycles_left_ -= std::min(cycles_left_, result.seen.cycles + cycles_a_trial);
        const std::optional<std::size_t> failed = first_failure_among(result, wanted_);
        if (failed) best_ = first_cycles_of(candidate, result.cycles_used[*failed]);
        return failed.has_value();
    }

    void reduce() {
        for (script before; before != best_ && cycles_left_ > 0;) {
            before = best_;
            keep_one_passage();
            cut_passages();
            simplify_everywhere();
            if (best_.size() > most_passages_to_polish) continue;
            shorten_passages();
            for (std::size_t index = best_.size(); index-- > 0;) polish(index);
        }
    }

    // Starvation and unfair shares seldom need more than steady traffic.
    void keep_one_passage() {
        if (best_.size() < 2) return;
        keeps({{best_.back().what, cycles_in(best_)}});
    }

    void cut_passages() {
        for (std::size_t chunk = (best_.size() + 1) / 2; chunk > 0; chunk /= 2) {
            const std::size_t size_before = best_.size();
            for (std::size_t from = 0; from < best_.size() && cycles_left_ > 0;) {
                script candidate = best_;
                candidate.erase(candidate.begin() + from,
                                candidate.begin() + std::min(from + chunk, best_.size()));
                if (!keeps(candidate)) from += chunk;
            }
            // A long script that loses nothing in sixteenths needs its length.
            if (best_.size() == size_before && size_before > most_passages_to_polish &&
                chunk * 16 <= size_before) {
                return;
            }
        }
    }

    void edit_all(const edit& change) {
        script candidate = best_;
        for (passage& each : candidate) change(each.what);
        if (candidate != best_) keeps(candidate);
    }

    void simplify_everywhere() {
        edit_all([](moment& what) { what.reset = false; });
        edit_all([](moment& what) { what.stalled.clear(); });
        edit_all([](moment& what) { what.waiting.clear(); });
        edit_all([](moment& what) {
            std::erase_if(what.wishes, [](const wish& each) { return !each.valid; });
        });
        edit_all([](moment& what) {
            for (wish& each : what.wishes) each.length = 1;
        });
        for (unsigned output = 0; output < terms_.outputs && cycles_left_ > 0; ++output) {
            edit_all([=](moment& what) {
                std::erase_if(what.wishes, [=](const wish& each) { return each.output == output; });
                std::erase(what.stalled, output);
                std::erase(what.waiting, output);
            });
        }
        for (unsigned input = 0; input < terms_.inputs && cycles_left_ > 0; ++input) {
            edit_all([=](moment& what) {
                std::erase_if(what.wishes, [=](const wish& each) { return each.input == input; });
            });
        }
    }

    void shorten_passages() {
        for (std::size_t index = 0; index < best_.size(); ++index) {
            for (std::uint64_t cut = best_[index].cycles - 1; cut > 0 && index < best_.size();) {
                script candidate = best_;
                cut = std::min(cut, candidate[index].cycles - 1);
                candidate[index].cycles -= cut;
                if (cut > 0) keeps(candidate);
                cut = cut == 1 ? 0 : (cut + 1) / 2;
            }
        }
    }

    void edit_one(std::size_t index, const edit& change) {
        if (index >= best_.size()) return;
        script candidate = best_;
        change(candidate[index].what);
        if (candidate != best_) keeps(candidate);
    }

    void polish(std::size_t index) {
        if (index >= best_.size()) return;
        const moment now = best_[index].what;
        for (const wish& word : now.wishes) {
            edit_one(index, [&](moment& what) { std::erase(what.wishes, word); });
            wish plain = word;
            plain.length = 1;
            edit_one(index, [&](moment& what) {
                std::replace(what.wishes.begin(), what.wishes.end(), word, plain);
            });
        }
        for (const unsigned output : now.stalled) {
            edit_one(index, [=](moment& what) { std::erase(what.stalled, output); });
        }
        for (const unsigned output : now.waiting) {
            edit_one(index, [=](moment& what) { std::erase(what.waiting, output); });
        }
        // If it can be like the one before, the two become one line.
        if (index > 0 && index < best_.size()) {
            edit_one(index, [before = best_[index - 1].what](moment& what) { what = before; });
        }
    }

    script with_data_spelt_out() {
        if (cycles_in(best_) > 4 * best_.size()) return {};
        stream_bench bench{terms_, device_, settings_};
        script spelt;
        for (const auto& [what, cycles] : best_) {
            for (std::uint64_t i = 0; i < cycles; ++i) {
                moment heeded = what;
                std::erase_if(heeded.wishes,
                              [&](const wish& each) { return !bench.is_free(each.input); });
                bench.apply(heeded);
                for (wish& each : heeded.wishes) each.data = bench.source(each.input).data;
                append(spelt, heeded);
            }
        }
        return spelt;
    }

    const switch_terms& terms_;
    stream_device& device_;
    bench_settings settings_;
    switch_property_set wanted_;
    std::uint64_t cycles_left_;
    script best_;
};

// If it does not, a wrong beat may have looked like another by chance.
bool recurs_with_other_tags(const switch_terms& terms, stream_device& device, script stimulus,
                            switch_property broken, std::uint64_t patience) {
    for (passage& part : stimulus) {
        for (wish& each : part.what.wishes) each.data.reset();
    }
    for (std::uint64_t salt = 1; salt <= 3; ++salt) {
        const trial result =
            run_script(terms, device, stimulus, {.patience = patience, .tag_salt = salt});
        if (!result.failures[index_of(broken)]) return false;
    }
    return true;
}

}  // namespace

switch_property_set delivery_properties() {
    switch_property_set all;
    for (const switch_property each :
         {switch_property::delivered_once, switch_property::data_intact,
          switch_property::right_output, switch_property::flow_order,
          switch_property::deadlock_free}) {
        all.set(index_of(each));
    }
    return all;
}

std::optional<counterexample> shrink(const switch_terms& terms, stream_device& device,
                                     const script& stimulus, switch_property broken,
                                     const shrink_limits& limits) {
    switch_property_set wanted = switch_property_set{}.set(index_of(broken));
    script best = script_shrinker{terms, device, stimulus, wanted, limits}.run();
    trial result = run_script(terms, device, best, strict_settings(terms));
    if ((wanted & delivery_properties()).any() &&
        !recurs_with_other_tags(terms, device, best, broken, limits.patience)) {
        wanted = delivery_properties();
        best = script_shrinker{terms, device, best, wanted, limits}.run();
        result = run_script(terms, device, best, strict_settings(terms));
    }
    if (!first_failure_among(result, wanted)) {
        best = stimulus;
        result = run_script(terms, device, best, strict_settings(terms));
    }
    const std::optional<std::size_t> failed =
        result.failures[index_of(broken)] ? index_of(broken) : first_failure_among(result, wanted);
    if (!failed) return std::nullopt;
    return counterexample{*result.failures[*failed], std::move(best), cycles_in(stimulus)};
}

}  // namespace crosspoint::check::streams
