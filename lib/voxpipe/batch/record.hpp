#pragma once

#include <vector>

#include "voxpipe/batch/file_marks.hpp"

namespace voxpipe::batch {

/// In the paths and warnings of a Result, this stands for the source's folder with its slash. So a
/// result holds wherever that folder is.
inline constexpr std::string_view kFolderMark{"\0", 1};

/// One search for a file that a source refers to.
struct Search {
  std::string reference;
  std::string from;
  /// The path, or else the problem.
  std::string answer;
  bool isFound = false;
  FileMark mark;
};

struct OutputFile {
  /// From the folder that mirrors the source's. Only a slice has a folder in its name.
  std::string name;
  FileMark mark;
};

/// What came of baking one source by one recipe, and all else that it depended on.
struct Result {
  std::vector<Search> searches;
  std::vector<OutputFile> files;
  std::vector<std::string> warnings;
  // Of level 0.
  std::uint64_t voxels = 0;
  std::uint64_t triangles = 0;
  std::string digest;

  /// The files, with a folder of slices as one.
  std::vector<std::string> outputs() const;
  std::uint64_t bytes() const;
};

/// What an output folder remembers of a result.
struct Record {
  std::string source;  // From the source folder.
  /// The suffix and format, which tell a source's results apart.
  std::string product;
  /// Zero if the record is never current.
  Hash recipe{};
  FileMark sourceMark;
  Result result;
  /// Those that earlier results left behind.
  std::vector<OutputFile> olderFiles;
};

/// With its slash; empty for a file at the top.
std::string folderOf(const std::string& path);

std::string encode(const Result& result);
std::string encode(const Record& record);
/// These throw Error for bytes that are cut off, or for a name that would lead out of its folder.
Result decodeResult(std::string_view bytes);
Record decodeRecord(std::string_view bytes);

/// Whether a path stays below the folder that it starts from.
bool staysBelow(std::string_view path);

/// The bytes behind their length and hash.
std::string framed(std::string_view bytes);
/// Undoes framed; nothing at the end, or for a frame that is cut off or damaged.
std::optional<std::string> readFrame(ByteSource& source);

}  // namespace voxpipe::batch
