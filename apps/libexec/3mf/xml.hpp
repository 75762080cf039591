#pragma once

#include <optional>
#include <vector>

#include "libexec/3mf/package.hpp"

namespace voxpipe::threemf {

/// A start tag. Names are without their prefixes, so that any choice of namespaces reads.
class Element {
 public:
  Element(const char* name, const char* const* attributes);

  std::string_view name() const { return name_; }
  /// Empty if there is no such attribute.
  std::string_view text(std::string_view attribute) const;

  // These throw Error if an attribute is not what they read.
  double number(std::string_view attribute) const;
  std::vector<double> numbers(std::string_view attribute) const;
  /// Without `fallback` it must be there.
  std::uint32_t index(std::string_view attribute, std::optional<std::uint32_t> fallback = {}) const;
  std::vector<std::uint32_t> indices(std::string_view attribute) const;

  [[noreturn]] void fail(std::string_view attribute, std::string_view wanted) const;

 private:
  std::string_view name_;
  const char* const* attributes_;
};

/// Tells of each element as it is unpacked, with the name of its parent. An Error gets the entry's
/// name and the line.
void parseXml(Package& package, std::string_view entry,
              const std::function<void(const Element&, std::string_view parent)>& visit);

}  // namespace voxpipe::threemf
