#pragma once

#include <cstdint>
#include <filesystem>
#include <iostream>
#include <optional>
#include <ranges>
#include <string_view>
#include <type_traits>

#include <voxpipe/core/color.hpp>
#include <voxpipe/core/coord.hpp>
#include <voxpipe/core/error.hpp>
#include <voxpipe/core/grid.hpp>
#include <voxpipe/core/vector.hpp>
#include <voxpipe/tree/stream.hpp>
#include <voxpipe/tree/summary.hpp>
#include <voxpipe/tree/tree.hpp>

namespace release {

using namespace voxpipe;

// These are in the folder 1.0.
void answerCore(const std::filesystem::path& inputs);
void answerTrees();
void answerMeshes(const std::filesystem::path& inputs);
void answerOperations(const std::filesystem::path& inputs);

// These are in the folder 1.1.
void answerTreeAdditions(const std::filesystem::path& inputs);
void answerMeshAdditions(const std::filesystem::path& inputs);

template <class T>
void print(const T& value) {
  if constexpr (std::is_convertible_v<T, std::string_view>) {
    std::cout << " \"" << value << '"';
  } else if constexpr (std::is_enum_v<T>) {
    print(static_cast<int>(value));
  } else if constexpr (std::is_arithmetic_v<T>) {
    std::cout << ' ' << +value;
  } else if constexpr (std::is_same_v<T, Color>) {
    std::cout << ' ' << toHex(value) << '/' << +value.a;
  } else if constexpr (std::is_same_v<T, Box>) {
    print(value.min);
    print(value.max);
  } else if constexpr (std::is_same_v<T, Stream>) {
    const Summary summary = summarize(value);
    std::cout << ' ' << summary.voxels << " voxels " << summary.digest;
  } else if constexpr (std::is_same_v<T, Tree>) {
    print(streamOf(value));
  } else if constexpr (std::ranges::range<T>) {
    std::cout << " [";
    for (const auto& item : value) print(item);
    std::cout << " ]";
  } else if constexpr (requires { value.has_value(); }) {
    value ? print(*value) : print("none");
  } else {
    // Adding zero turns -0 into 0.
    std::cout << ' ' << value.x + 0 << ',' << value.y + 0;
    if constexpr (requires { value.z; }) std::cout << ',' << value.z + 0;
  }
}

template <class... Values>
void answer(std::string_view name, const Values&... values) {
  std::cout << name;
  (print(values), ...);
  std::cout << '\n';
}

template <class Work>
bool throwsError(Work&& work) {
  try {
    work();
  } catch (const Error&) {
    return true;
  }
  return false;
}

/// FNV-1a, of items that have no padding.
template <class Items>
std::uint32_t checksum(const Items& items) {
  const std::string_view bytes(reinterpret_cast<const char*>(items.data()),
                               items.size() * sizeof(*items.data()));
  std::uint32_t sum = 2166136261;
  for (const char byte : bytes) sum = (sum ^ static_cast<unsigned char>(byte)) * 16777619;
  return sum;
}

}  // namespace release
