#include "voxpipe/pipeline/bake/inputs.hpp"

#include "voxpipe/core/text.hpp"

namespace voxpipe::bake {
namespace {

std::string withMark(const std::string& path, const std::string& folder) {
  return path.starts_with(folder) ? std::string(kFolderMark).append(path, folder.size()) : path;
}

std::string answerOf(const FileFinder::Result& result, const std::string& folder) {
  return result.problem.empty() ? withMark(result.path, folder) : result.problem;
}

}  // namespace

bool InputChecker::confirm(std::vector<Search>& searches, const std::string& folder,
                           const std::optional<std::filesystem::path>& assetRoot) {
  auto own = finders_.find(assetRoot);
  if (own == finders_.end()) {
    own = finders_.emplace(assetRoot, Finder{FileFinder(assetRoot), {}}).first;
  }
  for (Search& search : searches) {
    const std::string from = replaced(search.from, kFolderMark, folder);
    const auto [entry, isNew] = own->second.answers.try_emplace({from, search.reference});
    FileFinder::Result& result = entry->second;
    if (isNew) result = own->second.finder.find(search.reference, from);
    if (answerOf(result, folder) != search.answer || result.problem.empty() != search.isFound) {
      return false;
    }
    // A file that cannot be read has an empty mark, until it can.
    if (search.isFound && !marks_.confirm(result.path, search.mark) &&
        (search.mark.hash != Hash{} || marks_.of(result.path))) {
      return false;
    }
  }
  return true;
}

Search InputChecker::note(std::string_view reference, const std::filesystem::path& from,
                          const FileFinder::Result& result, const std::string& folder) {
  const bool isFound = result.problem.empty();
  return {std::string(reference), withMark(from / "", folder), answerOf(result, folder), isFound,
          isFound ? marks_.of(result.path).value_or(FileMark{}) : FileMark{}};
}

}  // namespace voxpipe::bake
