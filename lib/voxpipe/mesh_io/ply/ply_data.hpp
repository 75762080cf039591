#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace voxpipe::ply {

enum class Type { kInt8, kUint8, kInt16, kUint16, kInt32, kUint32, kFloat32, kFloat64 };

struct Property {
  std::string name;  // In lower case.
  Type type;
  std::optional<Type> countType;  // Set for a list.
};

struct Element {
  std::string name;
  std::uint64_t count;
  std::vector<Property> properties;
};

/// The syntax of a PLY file: its header, then numbers in the order that the header gives.
class Data {
 public:
  /// Reads the header, and checks its counts against the size of the rest.
  Data(std::string_view bytes, std::string_view name);

  const std::vector<Element>& elements() const { return elements_; }
  /// From "comment TextureFile" lines.
  const std::vector<std::string>& textures() const { return textures_; }

  /// NaN for text that is not finite.
  double read(Type type);
  /// The length of a list, which the rest of the file has room for.
  std::size_t readCount(Type type);
  /// Ends an item. In text, it must also be the end of a line.
  void endItem();

  bool hasMore() const;

  /// Throws an Error with the line or offset.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  enum class Encoding { kText, kLittleEndian, kBigEndian };

  void readHeaderLine(std::string_view words);
  Type typeNamed(std::string_view name) const;
  void checkCounts() const;

  std::string_view name_;
  std::size_t size_;
  std::string_view rest_;
  std::string_view words_;  // What is left of the current line of text.
  std::uint64_t line_ = 0;
  std::optional<Encoding> encoding_;
  bool isInBinary_ = false;
  std::vector<Element> elements_;
  std::vector<std::string> textures_;
};

}  // namespace voxpipe::ply
