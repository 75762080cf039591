#include "voxpipe/batch/inputs.hpp"

#include "voxpipe/core/text.hpp"

namespace voxpipe::batch {
namespace {

std::string withMark(const std::string& path, const std::string& folder) {
  return path.starts_with(folder) ? std::string(kFolderMark).append(path, folder.size()) : path;
}

std::string answerOf(const FileFinder::Result& result, const std::string& folder) {
  return result.problem.empty() ? withMark(result.path, folder) : result.problem;
}

}  // namespace

const FileFinder::Result& InputChecker::find(std::string_view reference, const std::string& from,
                                             const Root& assetRoot) {
  auto own = finders_.find(assetRoot);
  if (own == finders_.end()) {
    own = finders_.emplace(assetRoot, Finder{FileFinder(assetRoot), {}}).first;
  }
  const auto [entry, isNew] = own->second.answers.try_emplace({from, std::string(reference)});
  if (isNew) entry->second = own->second.finder.find(reference, from);
  return entry->second;
}

Search InputChecker::repeat(const Search& search, const std::string& folder,
                            const Root& assetRoot) {
  const std::string from = replaced(search.from, kFolderMark, folder);
  return note(search.reference, from, find(search.reference, from, assetRoot), folder);
}

bool InputChecker::confirm(std::vector<Search>& searches, const std::string& folder,
                           const Root& assetRoot) {
  for (Search& search : searches) {
    const FileFinder::Result& result =
        find(search.reference, replaced(search.from, kFolderMark, folder), assetRoot);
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

}  // namespace voxpipe::batch
