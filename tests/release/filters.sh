# shellcheck shell=bash
# shellcheck disable=SC2154 # The script check sets the variable "here".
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

# The filters below were added with release 1.1. Most take a jq EXPRESSION, which may use these
# functions. Each gives a fixed answer if the value is as expected, and else the value itself.
# shellcheck disable=SC2016 # The variables are jq's.
tolerances='
  def near($wanted; $by):
    if ([., $wanted] | map([.] | flatten) | transpose | all(.[0] - .[1] | fabs <= $by))
    then $wanted else . end;
  def within($low; $high): if . >= $low and . <= $high then "\($low) to \($high)" else . end;
'

# json EXPRESSION [FILE]: its results, as one list. Multiplying makes each jq spell numbers alike.
json() { jq -c "${tolerances}[$1] | (.. | numbers) *= 1" "${@:2}"; }

# info EXPRESSION [FILE]: of what voxinfo says.
info() { voxinfo --json "${2:--}" | json "$1"; }

# extent [FILE]: the number of voxels, and their first and last cell.
extent() { voxinfo "${1:--}" | awk '/^(voxels|min|max) / { printf "%s%s", n++ ? " " : "", $2 } END { print "" }'; }

# cells [FILE]: each voxel with its colour.
cells() { voxconvert -q --to txt "${1:--}" | grep -v '^#' | sort | paste -sd ,; }

# colors [FILE]: how many voxels have each colour.
colors() { voxconvert -q --to txt "${1:--}" | awk '!/^#/ { print $4 }' | sort | uniq -c | xargs; }

# hues [FILE]: the colours alone.
hues() { voxconvert -q --to txt "${1:--}" | awk '!/^#/ { print $4 }' | sort -u | xargs; }

# obj EXPRESSION [FILE]: of what measure.awk says.
obj() { awk -f "$here/measure.awk" "${2:--}" | json "$1"; }

# stl EXPRESSION FILE: likewise for a binary STL, with equal corners joined.
stl() {
  od -An -v -j 84 -w50 -t u2 "$2" | awk '
    function float(low, high, exponent) {
      exponent = int(high % 32768 / 128)
      if (exponent == 0) return 0
      return (high < 32768 ? 1 : -1) * (1 + (high % 128 * 65536 + low) / 2 ^ 23) * 2 ^ (exponent - 127)
    }
    {
      face = "f"
      for (i = 7; i < 25; i += 6) {
        line = sprintf("v %.9g %.9g %.9g", float($i, $(i + 1)), float($(i + 2), $(i + 3)), float($(i + 4), $(i + 5)))
        if (!(line in number)) { number[line] = ++count; print line }
        face = face " " number[line]
      }
      print face
    }' | obj "$1"
}

# sharp EXPRESSION [FILE]: likewise for the sharp mesh of a tree.
sharp() { mesh --style sharp --colors none "${2:--}" | obj "$1"; }

# gltf EXPRESSION FILE: of the JSON of a GLB. The function triangles counts those of one mesh.
gltf() {
  local length
  read -r length < <(od -An -j 12 -N 4 -t u4 "$2")
  head -c $((20 + length)) "$2" | tail -c +21 | json "
    .accessors as \$all | def triangles: [\$all[.primitives[].indices].count] | add / 3; $1"
}

# npy EXPRESSION FILE: of the type, the shape and the values of an array of 32-bit floats.
npy() {
  local length
  read -r length < <(od -An -j 8 -N 2 -t u2 "$2")
  {
    head -c $((10 + length)) "$2" | tail -c +11 | tr "'()TF" '"[]tf' | sed -E 's/, *([]}])/\1/g'
    echo "[$(od -An -v -j $((10 + length)) -t f4 "$2" | xargs | tr ' ' ,)]"
  } | json ".[0] + {values: .[1]} | $1" --slurp
}

# sides FILE: the width and height of a PNG.
sides() { od -An -j 16 -N 8 -t u4 --endian=big "$1" | xargs; }

# version FILE: that of an .svt file.
version() { od -An -j 8 -N 4 -t u4 "$1" | xargs; }

# codes COMMAND ARGUMENTS...: the exit code of the command with each of these lists of arguments.
codes() {
  local arguments
  for arguments in "${@:2}"; do
    (eval "$1 $arguments") >/dev/null
    echo $?
  done | xargs
}

# config LINE...: writes out/bake.toml.
config() { printf '%s\n' "$@" >out/bake.toml; }

# bake OPTION...: bakes out/src into out/b.
bake() { voxbake out/src out/b "$@"; }

# run_pending: runs what voxbake --pending printed. It takes voxbake from the PATH, where a build
# for another processor has a wrapper.
run_pending() { sed 's,[^ ]*/voxbake ,voxbake ,' | sh -e; }

# thaw: copies the folder that release 1.1 baked, and enters the copy.
thaw() { cp -r "$here/../../data/baked-1.1" out/kept && cd out/kept || return; }
