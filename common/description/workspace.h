// What a filter works with besides the picture and its settings. None of it is ever saved.
#pragma once

#include <map>
#include <memory>
#include <typeindex>
#include <vector>

#include "common/image/picture.h"

namespace strata {

// Keeps one object of each type, for work that is wanted again.
class Memo {
 public:
  // Null if there is none.
  template <class Object>
  std::shared_ptr<const Object> find() const {
    const auto found = objects_.find(typeid(Object));
    return found == objects_.end() ? nullptr
                                   : std::static_pointer_cast<const Object>(found->second);
  }
  template <class Object>
  void keep(Object object) {
    objects_[typeid(Object)] = std::make_shared<const Object>(std::move(object));
  }
  void clear() { objects_.clear(); }

 private:
  std::map<std::type_index, std::shared_ptr<const void>> objects_;
};

struct Workspace {
  // The pixels of the layer parameter's layers.
  std::vector<NamedPicture> donors;
  // The automatic size, if it is not the picture's: that of a texture which was pointed at, or for
  // a preview's draft that of the whole.
  float automatic_size = 0;
  // A dialog's place for what has been learnt of its picture.
  Memo* learnt = nullptr;

  // What is known of the picture whatever the settings are.
  template <class Knowledge>
  std::shared_ptr<const Knowledge> learn(const Picture& picture, const Context& context) const {
    if (learnt == nullptr) return std::make_shared<const Knowledge>(picture, context);
    // The next request would cancel this one, and then need the same.
    if (!learnt->find<Knowledge>()) learnt->keep(Knowledge(picture, context.uninterruptible()));
    return learnt->find<Knowledge>();
  }
};

}  // namespace strata
