#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <typeinfo>
#include <vector>

#include "rtl_models/circuit/erased.hpp"

namespace crosspoint::rtl {

class module_site;

enum class engine { fast, systemc };

template <class Value>
struct link {
    std::uint32_t number;
};

template <class Block>
struct block {
    std::uint32_t number;
};

/// A slotted switch as blocks joined by links. It is the one description that both engines are
/// built from: `make_fabric` calls the steps in their order, and `described_switch` makes a module
/// of each block and a signal of each link. A circuit has no state, and can be built many times.
///
/// Block: any plain class. It may have these members, which are used where they exist:
///          `held()`         the `inventory` of its cells, or an optional one if it may not know;
///          `bank()`         its `buffer_bank`, for rare-event sampling;
///          `levels(visit)`  numbers for waveforms, to a `level_visitor`;
///          `branch(salt)`   moves the random streams of a copy on;
///          `reset()`        in place of assigning a new block.
/// Step:  a member of a block that runs once in every slot. It has a parameter for each link:
///        `const T&` to read it, `T&` to write it, or a `bundle` of either for a vector of links.
///        A value with a `clear()` is cleared before it is written.
/// Link:  one step writes it, and only later steps read it, all within the slot. What goes backward
///        or takes time, such as a credit, is kept by a block from one step to an earlier one.
///
///     circuit parts;
///     const auto buffers = parts.add_block("buffers", [=] { return my_buffers(size); });
///     const auto drops = parts.add_link<cell_list>("drops");
///     const auto sent = parts.add_link<cell_list>("sent");
///     parts.step<&my_buffers::admit>(buffers, circuit::offers, drops);
///     parts.step<&my_buffers::send>(buffers, circuit::ready, sent);
///     parts.set_outputs({.departures = sent, .drops = drops});
///
/// A description that breaks these rules throws std::logic_error.
class circuit {
public:
    /// The inputs of the switch, as for `slotted_fabric::run_slot`, and two links that never
    /// change.
    static constexpr link<cell_list> offers{0};
    static constexpr link<readiness> ready{1};
    static constexpr link<cell_list> no_cells{2};
    static constexpr link<readiness> all_ready{3};
    static constexpr std::uint32_t given_links = 4;

    struct output_links {
        link<cell_list> refused = no_cells;
        link<cell_list> departures = no_cells;
        link<cell_list> drops = no_cells;
    };

    circuit();

    /// `make` returns the block as it is after reset. It may take the `engine` that asks.
    template <class Make>
    auto add_block(std::string name, Make make);

    template <class Value>
    link<Value> add_link(std::string name) {
        links_.push_back({std::move(name), &typeid(Value), erased::value_of<Value>::make});
        return {static_cast<std::uint32_t>(links_.size() - 1)};
    }

    template <auto Member, class Block, class... Links>
    void step(block<Block> owner, const Links&... links) {
        using taken = decltype(erased::parameters_of(Member));
        add_step({owner.number, taken::template call<Block, Member>, ports(taken{}, links...)});
    }

    /// A block's last step, in two forms with the same parameters. `Choose` is pure, and shows the
    /// cells that leave; `Commit` shows the same, and removes them. SystemC calls the first within
    /// the cycle and the second at the clock edge. The fast engine needs only the second.
    template <auto Choose, auto Commit, class Block, class... Links>
    void choose_then_commit(block<Block> owner, const Links&... links) {
        step<Commit>(owner, links...);
        steps_.back().choose =
            decltype(erased::parameters_of(Commit))::template call<Block, Choose>;
    }

    /// A link that carries what `Getter` returns a reference to, which the fast engine does not
    /// copy. Its readers must therefore come before the block's next step.
    template <auto Getter, class Block>
    auto show(block<Block> owner, std::string name) {
        using shown = std::remove_cvref_t<std::invoke_result_t<decltype(Getter), const Block&>>;
        const link<shown> added = add_link<shown>(std::move(name));
        add_step({owner.number, erased::show<Block, Getter>, {{{added.number}, true}}, true});
        return added;
    }

    /// A pure step that only carries `cells` on, as a crossbar does, to its last parameter. The
    /// fast engine leaves it out.
    template <auto Member, class Block, class... Links>
    link<cell_list> pass(block<Block> owner, std::string name, link<cell_list> cells,
                         const Links&... others) {
        const auto passed = add_link<cell_list>(std::move(name));
        step<Member>(owner, cells, others..., passed);
        steps_.back().passes = true;
        return passed;
    }

    /// A link with the cells of all `parts`, in order.
    link<cell_list> merge(const std::string& name, std::vector<link<cell_list>> parts);

    /// Adds all of another switch, fed by the two links, and puts `scope` before its names.
    ///
    /// Its blocks keep their offers of a module only if it is a whole switch here too: it takes
    /// `offers` and `ready`, and no link was added before it. Such modules keep time by the clock
    /// edge, and name their waves without a scope, so they do not suit one element among others.
    /// That element's blocks get the common module, which behaves alike and shows fewer signals.
    output_links include(const std::string& scope, const circuit& element,
                         link<cell_list> its_offers, link<readiness> its_ready);

    void set_outputs(const output_links& outputs);

    /// Has `connect` called with each instance of the block that an engine builds, but not with
    /// copies. It stays at its address, for a monitor to read between slots.
    template <class Block, class Connect>
    void watch(block<Block> watched, Connect connect) {
        blocks_[watched.number].watch = [connect](const void* built) {
            connect(*static_cast<const Block*>(built));
        };
    }

    /// Shows a link in waveforms. It carries a `cell_list`, a `matching` or a `request_matrix`.
    template <class Value>
    void trace(std::string name, link<Value> traced, switch_size size) {
        traces_.push_back({std::move(name), traced.number, size, false});
    }
    /// Shows the running total of its cells for each output.
    void trace_totals(std::string name, link<cell_list> traced, unsigned outputs) {
        traces_.push_back({std::move(name), traced.number, {1, outputs}, true});
    }

    /// Lets `build` give a block a SystemC module of its own (module_site.hpp). The block has one
    /// step, which reads a link that another step writes. It is an offer: the module behaves as the
    /// step does, since `build` may decline, and `include` may withdraw it.
    template <class Block>
    void offer_module(block<Block> owner, const std::function<void(module_site&)>& build) {
        blocks_[owner.number].build_module = build;
    }

    // The rest is for the engines.

    static constexpr std::uint32_t none = ~std::uint32_t{0};

    struct block_entry {
        std::string name;
        std::function<std::unique_ptr<erased::block>(engine)> make;
        std::function<void(const void*)> watch{};
        std::function<void(module_site&)> build_module{};
        std::uint32_t last_change = 0;  ///< Its latest step that is no `show`.

        /// Makes it, and tells the watcher.
        [[nodiscard]] std::unique_ptr<erased::block> build(engine asking) const;
    };
    struct link_entry {
        std::string name;
        const std::type_info* type;
        std::unique_ptr<erased::value> (*make)();
        std::uint32_t writer = none;  ///< A step.
    };
    struct port {
        std::vector<std::uint32_t> links;
        bool writes = false;
        bool is_bundle = false;
    };
    struct step_entry {
        std::uint32_t block;
        erased::call run;
        std::vector<port> ports;
        bool shows = false;
        bool passes = false;
        erased::call choose = nullptr;

        /// As `erased::call` takes them, where `place(link, writes)` is the index of a value.
        [[nodiscard]] std::vector<std::uint32_t> arguments(
            const std::function<std::uint32_t(std::uint32_t, bool)>& place) const;
        /// The links that it writes, or those that it reads.
        [[nodiscard]] std::vector<std::uint32_t> links(bool written) const;
    };
    struct trace_entry {
        std::string name;
        std::uint32_t link;
        switch_size size;
        bool totals;
    };

    [[nodiscard]] const std::vector<block_entry>& blocks() const { return blocks_; }
    [[nodiscard]] const std::vector<link_entry>& links() const { return links_; }
    [[nodiscard]] const std::vector<step_entry>& steps() const { return steps_; }
    [[nodiscard]] const std::vector<trace_entry>& traces() const { return traces_; }
    [[nodiscard]] const output_links& outputs() const { return outputs_; }

private:
    template <class Argument>
    static port port_of(link<typename Argument::value_type> one) requires(!Argument::is_bundle) {
        return {{one.number}, Argument::writes};
    }
    template <class Argument>
    static port port_of(const std::vector<link<typename Argument::value_type>>& several) requires(
        Argument::is_bundle) {
        port made{{}, Argument::writes, true};
        for (const auto each : several) made.links.push_back(each.number);
        return made;
    }
    template <class... Parameters, class... Links>
    static std::vector<port> ports(erased::parameters<Parameters...> /*tag*/,
                                   const Links&... links) {
        return {port_of<erased::argument<Parameters>>(links)...};
    }

    void add_step(step_entry added);
    link<cell_list> copy_of(const std::string& name, const std::vector<link<cell_list>>& parts);

    std::vector<block_entry> blocks_;
    std::vector<link_entry> links_;
    std::vector<step_entry> steps_;
    std::vector<trace_entry> traces_;
    output_links outputs_;
};

template <class Make>
auto circuit::add_block(std::string name, Make make) {
    if constexpr (std::is_invocable_v<Make, engine>) {
        using made = std::invoke_result_t<Make, engine>;
        blocks_.push_back({std::move(name), [make = std::move(make)](engine asking) {
                               return std::make_unique<erased::block_of<made>>(
                                   std::in_place, [&] { return make(asking); });
                           }});
        return block<made>{static_cast<std::uint32_t>(blocks_.size() - 1)};
    } else {
        return add_block(std::move(name), [make = std::move(make)](engine) { return make(); });
    }
}

/// The switch on the fast engine.
std::unique_ptr<slotted_fabric> make_fabric(const circuit& description);

/// A switch that is known only at its ports, as one block. Reset calls `make` again.
circuit black_box(std::function<std::unique_ptr<slotted_fabric>()> make);

}  // namespace crosspoint::rtl
