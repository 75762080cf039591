#pragma once

#include <map>

#include "voxpipe/batch/record.hpp"
#include "voxpipe/mesh_io/common/file_finder.hpp"

namespace voxpipe::batch {

/// Tells whether a result still follows from the files at hand. Its searches are made again, so a
/// file that has appeared counts, and so does one that now comes first.
class InputChecker {
 public:
  using Root = std::optional<std::filesystem::path>;

  /// `from` ends in a slash. The same question keeps its first answer.
  const FileFinder::Result& find(std::string_view reference, const std::string& from,
                                 const Root& assetRoot);

  /// `folder` is that of the source, absolute and with its slash. Brings the stamps up to date.
  bool confirm(std::vector<Search>& searches, const std::string& folder, const Root& assetRoot);

  /// The same question, with the answer that the files at hand give.
  Search repeat(const Search& search, const std::string& folder, const Root& assetRoot);

  /// What to remember of a search; the file is hashed.
  Search note(std::string_view reference, const std::filesystem::path& from,
              const FileFinder::Result& result, const std::string& folder);

  FileMarks& marks() { return marks_; }

 private:
  struct Finder {
    FileFinder finder;
    /// By folder and reference; many sources ask for the same texture.
    std::map<std::pair<std::string, std::string>, FileFinder::Result> answers;
  };

  FileMarks marks_;
  std::map<Root, Finder> finders_;
};

}  // namespace voxpipe::batch
