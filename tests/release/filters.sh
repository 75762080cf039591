# shellcheck shell=bash
# What the cases use to reduce an output to an answer that neither another zstd or lodepng nor a
# later addition changes. A FILE is standard input by default.

# sum [FILE]: the CRC and the length.
sum() { cksum <"${1:-/dev/stdin}"; }

# tree [FILE]
tree() {
  local text pattern=$'^voxels +([0-9]+).*\ndigest +([0-9a-f]{32})'
  text=$(voxinfo "${1:--}") || return
  [[ $text =~ $pattern ]] || return
  echo "${BASH_REMATCH[1]} voxels ${BASH_REMATCH[2]}"
}

# png FILE: its size and decoded pixels, of which voxshape sees those of at least half alpha.
png() {
  local width height
  read -r width height < <(od -An -j 16 -N 8 -t u4 --endian=big "$1")
  printf '%sx%s ' "$width" "$height"
  voxshape image "$1" | tree -
}

# glb FILE: the sum of the released parts of its JSON, that of its geometry, and its one picture.
glb() {
  local length picture structure
  read -r length < <(od -An -j 12 -N 4 -t u4 "$1")
  { read -r picture && read -r structure; } < <(head -c $((20 + length)) "$1" | tail -c +21 | jq -cS '
    (if .images then .bufferViews[.images[0].bufferView].byteOffset else -1 end),
    [(.accessors[] | [.bufferView, .componentType, .count, .type, .normalized, .min, .max]),
     (.meshes[].primitives[] | [.attributes, .indices, .material]),
     (.materials[].pbrMetallicRoughness | [.metallicFactor, .baseColorTexture.index]),
     (.samplers[]? | [.magFilter, .minFilter, .wrapS, .wrapT])]
    # From version 1.7 on, jq keeps 1.0 as it is spelt until it calculates with it.
    | (.. | numbers) *= 1') || return
  sum <<<"$structure"
  tail -c +$((29 + length)) "$1" >"$1.bin"
  if ((picture < 0)); then
    sum "$1.bin"
  else
    head -c "$picture" "$1.bin" | sum
    tail -c +$((picture + 1)) "$1.bin" >"$1.png"
    png "$1.png"
  fi
}

# The released lines of voxinfo's text.
fields() {
  grep -E '^(voxels|min|max|voxel_size|origin|channels|material|regions|bricks|leaves|tiles|octree_leaves|digest) ' |
    tr -s ' '
}

# keys KEY,... [FILE]: those members of a JSON object, where it has them.
keys() {
  jq -c --arg keys "$1" '. as $all | [$keys | split(",")[] | select(in($all)) | {(.): $all[.]}] | add' \
    "${@:2}"
}

# manifest [FOLDER]: the released keys, without the wording of errors.
manifest() {
  jq -c '(.assets[] | [.source, .outputs, .voxels, .digest]), (.failures[] | [.source, (.error | type)])' \
    "${1:-out}/manifest.json"
}

# files [FOLDER]: the names in it, but for hidden ones.
files() { find "${1:-out}" -name '.*' -prune -o -type f -printf '%P\n' | sort | paste -sd ' '; }

# lists WORD...: fails, naming them, if the text lacks any of these words.
lists() {
  local text word status=0
  text=$(cat)
  for word in "$@"; do
    [[ " $text " != *[!a-zA-Z0-9-]"$word"[!a-zA-Z0-9-]* ]] || continue
    echo "lacks $word"
    status=1
  done
  return $status
}

# assets FILE...: makes the folder out/src of these, and of what the gem refers to.
assets() { mkdir -p out/src && cp gem.mtl tiles.png "$@" out/src; }
