#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

namespace voxpipe {

/// The base of nodes. The count lives in the node, so a Ref is one pointer and can be made from
/// a plain one.
class Shared {
 protected:
  Shared() = default;
  Shared(const Shared& /*other*/) {}
  ~Shared() = default;

 private:
  template <class Node>
  friend class Ref;
  mutable std::atomic<std::uint32_t> owners_ = 0;
};

/// Shares a node that does not change while it is shared. Equal Refs are the very same node.
template <class Node>
class Ref {
 public:
  Ref() = default;
  explicit Ref(const Node* node) : node_(node) {
    if (node_ != nullptr) node_->owners_.fetch_add(1, std::memory_order_relaxed);
  }
  Ref(const Ref& other) : Ref(other.node_) {}
  Ref(Ref&& other) noexcept : node_(std::exchange(other.node_, nullptr)) {}
  Ref& operator=(Ref other) noexcept {
    std::swap(node_, other.node_);
    return *this;
  }
  ~Ref() {
    if (node_ == nullptr) return;
    // The only owner has nobody to race with.
    std::atomic<std::uint32_t>& owners = node_->owners_;
    if (owners.load(std::memory_order_acquire) == 1 ||
        owners.fetch_sub(1, std::memory_order_acq_rel) == 1) {
      destroy();
    }
  }

  /// Hands the share over as a plain pointer, which adopt must take back.
  const Node* release() { return std::exchange(node_, nullptr); }
  static Ref adopt(const Node* released) {
    Ref ref;
    ref.node_ = released;
    return ref;
  }

  /// For a node that no other thread has seen yet, which spares an atomic operation.
  static Ref adoptNew(const Node* node) {
    node->owners_.store(1, std::memory_order_relaxed);
    return adopt(node);
  }

  const Node* get() const { return node_; }
  const Node& operator*() const { return *node_; }
  const Node* operator->() const { return node_; }
  explicit operator bool() const { return node_ != nullptr; }

  bool isShared() const { return node_->owners_.load(std::memory_order_acquire) > 1; }

  /// The node, for changing: a copy if anyone else holds it, a new one if there is none.
  Node& edit() {
    if (node_ == nullptr) {
      *this = Ref(new Node);
    } else if (isShared()) {
      *this = Ref(new Node(*node_));
    }
    return const_cast<Node&>(*node_);
  }

  friend bool operator==(const Ref&, const Ref&) = default;

 private:
  [[gnu::noinline]] void destroy() { delete node_; }

  const Node* node_ = nullptr;
};

}  // namespace voxpipe
