#pragma once

#include <deque>
#include <map>

#include "voxpipe/core/helper.hpp"
#include "voxpipe/mesh_io/gltf/gltf_container.hpp"
#include "voxpipe/mesh_io/gltf/tinygltf.hpp"

namespace voxpipe::gltf {

/// The numbers of an accessor, element by element.
struct Numbers {
  std::size_t count = 0;
  std::size_t width = 0;
  std::vector<double> values;

  const double* operator[](std::size_t element) const { return &values[element * width]; }
};

/// A glTF file as tinygltf parses it, with checked access to what its indices refer to.
class Document {
 public:
  Document(ByteSource& source, Assets& assets);

  const std::string& name() const { return name_; }
  const tinygltf::Model& model() const { return model_; }
  const std::vector<Resource>& images() const { return container_.images; }

  template <class T>
  const T& at(const std::vector<T>& items, int index, std::string_view what) const {
    if (index < 0 || static_cast<std::size_t>(index) >= items.size()) failMissing(what, index);
    return items[static_cast<std::size_t>(index)];
  }

  /// The path that a URI stands for; as it is written, if its exporter did not escape it.
  std::string fileOf(const std::string& uri);

  std::string_view bufferView(int index);
  /// Undoes strides, normalization and sparseness. Elements must have at least `width` numbers.
  Numbers accessor(int index, std::size_t width);

  /// The accessor of that name, which must have `count` elements; none if there is no such name.
  Numbers attribute(const std::map<std::string, int>& attributes, const std::string& name,
                    std::size_t width, std::size_t count);

  [[noreturn]] void fail(std::string_view cause, ErrorKind kind = ErrorKind::kInvalidData) const;

 private:
  struct Layout {
    int bufferView;
    std::size_t offset;
    int componentType;
    std::size_t count;
    std::size_t width;
    bool isNormalized;
  };

  [[noreturn]] void failMissing(std::string_view what, int index) const;
  std::string_view buffer(int index);
  std::string_view partOfBuffer(int index, std::size_t offset, std::size_t length, int view);

  // In gltf_unpacking.cpp.
  void unpackMeshopt();
  void unpackDraco();
  void addToRequest(std::string& request, std::string_view packed) const;
  void unpack(const Helper& helper, std::string_view extension, std::string_view request,
              const std::vector<int>& views);
  std::vector<double> readNumbers(const Layout& layout);

  std::string name_;
  Assets& assets_;
  std::uint64_t inputBytes_ = 0;  // Of the file and the buffers that were opened.
  Container container_;
  tinygltf::Model model_;
  std::map<int, std::shared_ptr<const std::string>> buffers_;
  std::map<std::filesystem::path, std::shared_ptr<const std::string>> files_;
  std::deque<std::string> replies_;
  std::map<int, std::string_view> unpackedViews_;  // Into replies_.
};

// Extensions come as untyped values, whose own accessors assert on the wrong type. These give a
// null value for what is missing.
const tinygltf::Value& member(const tinygltf::Value& object, const std::string& key);
const tinygltf::Value& extension(const tinygltf::ExtensionMap& extensions, const std::string& name);

inline int indexOr(const tinygltf::Value& value, int fallback) {
  return value.IsInt() ? value.GetNumberAsInt() : fallback;
}

/// Whether the material `index` asks for all alpha to be ignored, as the default for -1 does.
bool isOpaque(const Document& document, int index);

/// The set of texture coordinates that a material uses.
struct UvSet {
  int number = 0;
  /// Whether a mesh that lacks it gets a warning.
  bool isNeeded = false;
};

/// Adds glTF's material `index`, or its default for -1, to the mesh.
UvSet addMaterial(Document& document, int index, Mesh& mesh, Assets& assets);

}  // namespace voxpipe::gltf
