#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <utility>
#include <vector>

namespace qpforge::detail::support {

/// An allocator that aligns to a cache line, and leaves new numbers uninitialised.
template <class T>
struct BufferAllocator {
  using value_type = T;
  static constexpr std::size_t alignment = 64;

  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>&) {}

  // The array is aligned by hand, because the aligned operator new splits the heap's free blocks and is several times
  // slower. The byte before the array says how far it was moved.
  T* allocate(std::size_t count) {
    auto* start = static_cast<unsigned char*>(::operator new(count * sizeof(T) + alignment));
    const std::size_t shift = alignment - reinterpret_cast<std::uintptr_t>(start) % alignment;
    start[shift - 1] = static_cast<unsigned char>(shift);
    return reinterpret_cast<T*>(start + shift);
  }
  void deallocate(T* memory, std::size_t) {
    auto* array = reinterpret_cast<unsigned char*>(memory);
    ::operator delete(array - array[-1]);
  }
  std::size_t max_size() const { return (PTRDIFF_MAX - alignment) / sizeof(T); }
  void construct(T* place) { ::new (place) T; }
  template <class Value>
  void construct(T* place, Value&& value) {
    ::new (place) T(std::forward<Value>(value));
  }
  friend bool operator==(const BufferAllocator&, const BufferAllocator&) { return true; }
};

/// A vector whose resize() does not write zeros. It suits arrays that a kernel is about to fill.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

}  // namespace qpforge::detail::support
