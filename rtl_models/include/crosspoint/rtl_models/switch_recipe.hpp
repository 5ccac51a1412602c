#pragma once

#include <memory>
#include <utility>

namespace crosspoint::rtl {

/// Says which slotted switch a `stream_switch` or a `tlm_switch` has inside. `tb::recipe_of` makes
/// one from scenario keys. It is cheap to copy, and can serve any number of modules.
class switch_recipe {
public:
    struct terms;
    explicit switch_recipe(std::shared_ptr<const terms> described) : terms_(std::move(described)) {}

    [[nodiscard]] unsigned inputs() const;
    [[nodiscard]] unsigned outputs() const;
    /// 1 unless the switch has classes.
    [[nodiscard]] unsigned classes() const;
    /// The cells that one output can send in a slot: 1, except in a multichannel group.
    [[nodiscard]] unsigned channels() const;

private:
    friend class payload_switch;
    std::shared_ptr<const terms> terms_;
};

}  // namespace crosspoint::rtl
