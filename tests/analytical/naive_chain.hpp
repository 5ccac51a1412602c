#pragma once

#include <map>
#include <vector>

#include "analytical/markov/gth.hpp"

/// The stationary distribution of a small chain, by listing every state that `start` can reach.
/// `next(state)` returns a map from each following state to its probability.
template <class State, class Next>
std::map<State, double> naive_stationary(const State& start, Next next) {
    std::vector<State> states{start};
    std::map<State, std::size_t> numbers{{start, 0}};
    std::vector<std::map<State, double>> rows;
    while (rows.size() < states.size()) {
        rows.push_back(next(State(states[rows.size()])));
        for (const auto& [state, chance] : rows.back()) {
            if (numbers.try_emplace(state, states.size()).second) states.push_back(state);
        }
    }
    crosspoint::analytical::banded_matrix moves(states.size(), states.size(), states.size());
    for (std::size_t from = 0; from < states.size(); ++from) {
        for (const auto& [state, chance] : rows[from]) moves(from, numbers.at(state)) += chance;
    }
    const std::vector<double> chances = crosspoint::analytical::gth(moves).probability;
    std::map<State, double> stationary;
    for (const auto& [state, number] : numbers) stationary[state] = chances[number];
    return stationary;
}
