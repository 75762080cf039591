#include <algorithm>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/core/spool.hpp"
#include "voxpipe/core/thread_share.hpp"
#include "voxpipe/mesh_io/common/mesh_writers.hpp"
#include "voxpipe/mesh_io/stl/stl_records.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kTitleSize = 80;
using stl::kRecordSize;

/// The header needs the count: a file gets it last, and for a pipe the triangles wait.
class StlWriter final : public MeshSink {
 public:
  explicit StlWriter(const MeshOutput& output)
      : warn_(output.warn),
        sink_(output.files.create(output.path)),
        file_(dynamic_cast<RewritableSink*>(&sink_)),
        positions_(output.path),
        waiting_(output.path) {
    if (file_ != nullptr && !file_->canRewrite()) file_ = nullptr;
  }

  void begin(const MeshLayout& layout) override {
    layout_ = &layout;
    if (file_ != nullptr) sink_.write(header());
  }

  void add(std::span<const MeshChunk> chunks) override {
    floatCheck_.check(chunks, *layout_, warn_);
    firstRecent_ += recent_.size();
    recent_.clear();
    for (const MeshChunk& chunk : chunks) {
      recent_.insert(recent_.end(), chunk.positions.begin(), chunk.positions.end());
    }
    // A few at a time, so that the memory for their records is used again.
    for (std::size_t first = 0; first < chunks.size(); first += records_.size()) {
      const std::size_t count = std::min(records_.size(), chunks.size() - first);
      parallelFor(count, [&](std::size_t i) { encode(chunks[first + i], records_[i]); });
      for (const std::string& records : std::span(records_).first(count)) write(records);
    }
    positions_.write(bytesOf(recent_));
  }

  void end() override {
    if (file_ != nullptr) return file_->rewrite(0, header());
    sink_.write(header());
    waiting_.copyTo(sink_);
  }

 private:
  std::string header() const {
    std::string bytes = "voxpipe";
    bytes.resize(kTitleSize);
    appendBinary(bytes, static_cast<std::uint32_t>(count_));
    return bytes;
  }

  void write(std::string_view records) {
    count_ += records.size() / kRecordSize;
    if (count_ > UINT32_MAX) {
      throw Error(ErrorKind::kLimit,
                  fmt::format("the mesh is over STL's limit of {} triangles", UINT32_MAX));
    }
    (file_ != nullptr ? sink_ : waiting_).write(records);
  }

  glm::vec3 positionOf(std::uint32_t vertex) const {
    return vertex >= firstRecent_ ? recent_[vertex - firstRecent_] : earlierPosition(vertex);
  }

  [[gnu::noinline]] glm::vec3 earlierPosition(std::uint32_t vertex) const {
    glm::vec3 position;
    positions_.read(vertex * sizeof position, reinterpret_cast<char*>(&position), sizeof position);
    return position;
  }

  void encode(const MeshChunk& chunk, std::string& records) const {
    std::size_t count = 0;
    for (const Face& face : chunk.faces) count += cornerCount(face) - 2;
    records.resize(count * kRecordSize);
    char* at = records.data();
    for (const Face& face : chunk.faces) {
      forEachTriangle(face, [&](int a, int b, int c) {
        const std::array corners{positionOf(face[a]), positionOf(face[b]), positionOf(face[c])};
        const glm::vec3 normal =
            unitOrZero(glm::cross(Vec3(corners[1] - corners[0]), Vec3(corners[2] - corners[0])));
        for (const glm::vec3& vector : {normal, corners[0], corners[1], corners[2]}) {
          for (const float number : {vector.x, vector.y, vector.z}) {
            at = std::copy_n(bytesOf(number).data(), sizeof number, at);
          }
        }
        at = std::fill_n(at, 2, '\0');
      });
    }
  }

  Warn warn_;
  ByteSink& sink_;
  RewritableSink* file_;
  const MeshLayout* layout_ = nullptr;
  FloatCheck floatCheck_;
  Spool positions_;
  Spool waiting_;
  /// The positions of the chunks in hand, and the number of the first.
  std::vector<glm::vec3> recent_;
  std::uint64_t firstRecent_ = 0;
  std::vector<std::string> records_{batchOf(2)};
  std::uint64_t count_ = 0;
};

}  // namespace

std::unique_ptr<MeshSink> makeStlWriter(const MeshOutput& output) {
  return std::make_unique<StlWriter>(output);
}

}  // namespace voxpipe
