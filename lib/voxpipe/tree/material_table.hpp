#pragma once

#include <map>
#include <tuple>

#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

/// Gathers materials in any order, for a TreeInfo. Equal ones become one. Of those that differ but
/// share a name, the first keeps it, and the others are NAME.2, NAME.3 and so on.
class MaterialTable {
 public:
  MaterialTable() { add("", {}); }

  /// Numbers the distinct materials as they come; 0 is the unnamed one without details.
  std::uint32_t add(const std::string& name, const MaterialDetails& details);
  std::size_t size() const { return entries_.size(); }

  /// Replaces the materials of `info`. Returns, for each number, its index there.
  std::vector<std::uint32_t> storeIn(TreeInfo& info) const;

 private:
  std::vector<std::pair<std::string, MaterialDetails>> entries_;
  std::map<std::tuple<std::string, MaterialProperties, std::string, int>, std::uint32_t> numbers_;
};

/// Whether any material is other than opaque, dull and dark.
bool hasProperties(const TreeInfo& info);

/// Whether any material belongs to a named part.
bool hasParts(const TreeInfo& info);

}  // namespace voxpipe
