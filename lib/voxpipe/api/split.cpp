#include <algorithm>

#include "voxpipe/api/detail/tree_output.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/option_checks.hpp"
#include "voxpipe/core/text.hpp"
#include "voxpipe/ops/parts.hpp"

namespace voxpipe::api {
namespace {

/// What both ways of splitting share.
class PiecesOfTree : public Pieces {
 public:
  PiecesOfTree(Tree tree, std::string name, Context context)
      : tree_(std::move(tree)), name_(std::move(name)), context_(std::move(context)) {}

  const std::string& treeName() const final { return name_; }

 protected:
  const Tree& tree() const { return tree_; }

  void requirePiece(std::size_t index) const {
    if (index < size()) return;
    throw Error(ErrorKind::kInvalidOption,
                fmt::format("{}: there is no piece {}, since it has {}", name_, index, size()));
  }

  /// Calls `make`, which returns a Tree, in the context of the split.
  template <class Make>
  Voxels made(Make&& make) const {
    const Job job(context_);
    return job.result(streamOf(make()), name_);
  }

 private:
  Tree tree_;
  std::string name_;
  Context context_;
};

class ConnectedParts final : public PiecesOfTree {
 public:
  ConnectedParts(Tree whole, std::string name, const SplitOptions& options, const Job& job)
      : PiecesOfTree(std::move(whole), std::move(name), job.context()),
        parts_(tree(), options.neighbours.value_or(Neighbours::kAll)),
        kept_(std::min(options.largest.value_or(SIZE_MAX), parts_.count())) {
    job.context().note(fmt::format("{} parts", parts_.count()));
  }

  std::size_t size() const override { return kept_; }
  std::string name(std::size_t index) const override {
    requirePiece(index);
    return std::to_string(index);
  }
  Voxels take(std::size_t index) const override {
    requirePiece(index);
    return made([&] { return parts_.take(index, index + 1); });
  }
  Voxels takeAll() const override {
    return made([&] { return kept_ == parts_.count() ? tree() : parts_.take(0, kept_); });
  }

 private:
  Parts parts_;
  std::size_t kept_;
};

class MaterialParts final : public PiecesOfTree {
 public:
  MaterialParts(Tree whole, std::string name, const Job& job)
      : PiecesOfTree(std::move(whole), std::move(name), job.context()) {
    if (!tree().info().channels.has(Channel::kMaterial)) {
      throw Error(treeName() + ": it has no materials; voxelize it --with material");
    }
    const std::vector<std::uint64_t> voxels = summarize(streamOf(tree())).materialVoxels;
    for (std::uint32_t material = 0; material < voxels.size(); ++material) {
      if (voxels[material] > 0) used_.push_back(material);
    }
  }

  std::size_t size() const override { return used_.size(); }
  std::string name(std::size_t index) const override {
    requirePiece(index);
    return tree().info().materials[used_[index]];
  }
  Voxels take(std::size_t index) const override {
    requirePiece(index);
    return made([&] { return partWithMaterial(tree(), used_[index]); });
  }
  Voxels takeAll() const override {
    return made([&] { return tree(); });
  }

 private:
  /// The materials that have voxels.
  std::vector<std::uint32_t> used_;
};

/// A name that every file system takes, and that differs from those `taken` in more than case.
std::string fileNameFor(std::string name, std::set<std::string>& taken) {
  for (char& letter : name) {
    if (static_cast<unsigned char>(letter) < ' ' ||
        std::string_view("/\\:*?\"<>|").find(letter) != std::string::npos) {
      letter = '_';
    }
  }
  if (name.find_first_not_of('.') == std::string::npos) name = "unnamed";
  std::string chosen = name;
  for (int repeat = 2; !taken.insert(toLower(chosen)).second; ++repeat) {
    chosen = fmt::format("{}_{}", name, repeat);
  }
  return chosen;
}

}  // namespace

void validate(const SplitOptions& options) {
  const bool isByPart = options.by == SplitOptions::By::kPart;
  requireFor("--largest", options.largest.has_value(), isByPart, "--by part");
  requireFor("--neighbors", options.neighbours.has_value(), isByPart, "--by part");
  if (options.largest) requirePositive("--largest", static_cast<double>(*options.largest));
}

void validate(const SplitOptions& splitting, const std::filesystem::path& output) {
  validate(splitting);
  if (!isPattern(output) && !splitting.largest) {
    throw OptionError("give -o a name with {} in it, or give --largest");
  }
}

std::unique_ptr<Pieces> split(Voxels tree, const SplitOptions& options, const Context& context) {
  validate(options);
  const Job job(context);
  const std::string name = tree.name();
  Tree whole = std::move(tree).collect();
  if (whole.empty()) job.warn(name + ": the tree is empty, so it has no parts");
  if (options.by == SplitOptions::By::kMaterial) {
    return std::make_unique<MaterialParts>(std::move(whole), name, job);
  }
  return std::make_unique<ConnectedParts>(std::move(whole), name, options, job);
}

void writePieces(Voxels tree, const Output& output, const SplitOptions& splitting,
                 const TreeFileOptions& options, const Context& context) {
  validate(splitting, output.path);
  const bool areMeshes =
      isMeshFormat(chooseFormat(ResultKind::kModel, output.path, options.format));
  const Job job(context);
  const std::unique_ptr<Pieces> pieces = split(std::move(tree), splitting, context);
  if (!isPattern(output.path)) return writeModel(pieces->takeAll(), output, options, context);

  if (splitting.by == SplitOptions::By::kPart && pieces->size() > kMaxPartFiles) {
    throw Error(ErrorKind::kLimit,
                fmt::format("{}: its {} parts are over the limit of {} files; give --largest",
                            pieces->treeName(), pieces->size(), kMaxPartFiles));
  }
  job.writeTo(output, [&](OutputFiles& files) {
    std::set<std::string> taken;
    for (std::size_t i = 0; i < pieces->size(); ++i) {
      const std::string path = replaced(output.path, "{}", fileNameFor(pieces->name(i), taken));
      Voxels piece = pieces->take(i);
      if (areMeshes) {
        writeModel(std::move(piece), {files, path}, options, context);
        continue;
      }
      // The pattern was checked as a whole, and a piece's name may look like any extension.
      const TreeOutput file = treeOutputFor(piece, files, path, options, job);
      voxpipe::writeTree(std::move(piece).stream(), file);
    }
  });
}

}  // namespace voxpipe::api
