// A growable array of plain data that counts against a budget, for the hot paths. With `std::pmr::vector`,
// GCC calls out for each push and passes the element through memory, which costs a tenth of a compile or a
// run.
#pragma once

#include <algorithm>
#include <cassert>
#include <functional>
#include <initializer_list>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>

#include "runtime/memory/budget.h"

namespace wcl::core {

template <typename T>
class Stack {
  static_assert(std::is_trivially_destructible_v<T>);

 public:
  explicit Stack(Budget* budget) : budget_(budget) {}
  Stack(Stack&& other) noexcept : budget_(other.budget_) { swap(other); }
  Stack& operator=(Stack&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Stack() {
    if (data_) budget_->deallocate(data_, room_ * sizeof(T));
  }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* data() const { return data_; }
  T* begin() const { return data_; }
  T* end() const { return data_ + size_; }
  T& operator[](std::size_t index) const {
    assert(index < size_);
    return data_[index];
  }
  T& back() const { return (*this)[size_ - 1]; }

  [[gnu::always_inline]] T& push_back(T element) {
    const std::size_t size = size_;
    if (size == room_) [[unlikely]]
      reserve(size + 1);
    size_ = size + 1;
    return *new (data_ + size) T(element);
  }
  // The elements must not lie in this stack, since growing would move them.
  void append(std::span<const T> elements) {
    assert(elements.empty() || !std::less<>()(elements.data(), end()) ||
           std::less<>()(elements.data(), data_));
    for (const T element : elements) push_back(element);
  }
  void append(std::initializer_list<T> elements) { append(std::span(elements)); }
  void pop_back() { truncate(size_ - 1); }
  void clear() { size_ = 0; }
  void truncate(std::size_t size) {
    assert(size <= size_);
    size_ = size;
  }
  template <typename IsUnwanted>
  void remove_from(std::size_t first, IsUnwanted is_unwanted) {
    assert(first <= size_);
    size_ = static_cast<std::size_t>(std::remove_if(data_ + first, end(), is_unwanted) - data_);
  }
  // Adds zeroed elements until there are at least that many.
  void extend_to(std::size_t size) {
    if (size > size_) [[unlikely]]
      add_zeroes(size);
  }
  [[gnu::noinline]] void reserve(std::size_t room) {
    if (room <= room_) return;
    room = std::max({room, room_ * 2, std::size_t{8}});
    budget_->require(room, sizeof(T));
    T* moved = static_cast<T*>(budget_->allocate(room * sizeof(T)));
    std::uninitialized_copy_n(data_, size_, moved);
    if (data_) budget_->deallocate(data_, room_ * sizeof(T));
    data_ = moved;
    room_ = room;
  }
  void swap(Stack& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(room_, other.room_);
    std::swap(budget_, other.budget_);
  }

 private:
  [[gnu::noinline]] void add_zeroes(std::size_t size) {
    reserve(size);
    std::uninitialized_value_construct(end(), data_ + size);
    size_ = size;
  }

  T* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t room_ = 0;
  Budget* budget_;
};

}  // namespace wcl::core
