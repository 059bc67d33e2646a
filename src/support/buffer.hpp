#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

namespace qpforge {

/// Aligns to a cache line, and leaves new numbers unset.
template <class T>
struct BufferAllocator {
  using value_type = T;
  static constexpr std::align_val_t alignment{64};

  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>&) {}

  T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), alignment)); }
  void deallocate(T* memory, std::size_t) { ::operator delete(memory, alignment); }
  void construct(T* place) { ::new (place) T; }
  template <class Value>
  void construct(T* place, Value&& value) {
    ::new (place) T(std::forward<Value>(value));
  }
  friend bool operator==(const BufferAllocator&, const BufferAllocator&) { return true; }
};

/// A vector whose resize() does not zero: for arrays that a kernel is about to fill.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

}  // namespace qpforge
