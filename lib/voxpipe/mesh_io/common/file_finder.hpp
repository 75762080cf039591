#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>

namespace voxpipe {

/// Finds the file that an asset means, though the path was written on another machine: with
/// backslashes, a drive, folders that are gone, or another letter case.
class FileFinder {
 public:
  /// With a `root`, nothing outside it is found, through symbolic links neither.
  explicit FileFinder(const std::optional<std::filesystem::path>& root);

  struct Result {
    std::filesystem::path path;
    std::string problem{};  // Empty if found.
    /// If not found: the folders whose change could make it turn up.
    std::set<std::filesystem::path> searched{};
  };

  Result find(std::string_view reference, const std::filesystem::path& folder);

 private:
  bool isAllowed(const std::filesystem::path& path) const;
  std::filesystem::path matchCase(const std::filesystem::path& folder, const std::string& name);

  std::optional<std::filesystem::path> root_;
  /// For each folder looked at, its entries by their names in lower case.
  std::map<std::filesystem::path, std::map<std::string, std::string>> listings_;
};

}  // namespace voxpipe
