#include <crosspoint/rtl_models/switch_recipe.hpp>

#include "rtl_models/pins/recipe_terms.hpp"

namespace crosspoint::rtl {

unsigned switch_recipe::inputs() const {
    return terms_->size.inputs;
}

unsigned switch_recipe::outputs() const {
    return terms_->size.outputs;
}

unsigned switch_recipe::classes() const {
    return terms_->classes;
}

unsigned switch_recipe::channels() const {
    return terms_->channels;
}

}  // namespace crosspoint::rtl
