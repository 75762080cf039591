# Describes an OBJ file as JSON: the whole, and under "objects" each of its objects. A mesh is closed
# if each edge, by its vertex indices, is used exactly once in each direction.

function addTriangle(part, a, b, c) {
  ++triangles[part]
  volume[part] += (at[a, 1] * (at[b, 2] * at[c, 3] - at[b, 3] * at[c, 2]) + \
                   at[a, 2] * (at[b, 3] * at[c, 1] - at[b, 1] * at[c, 3]) + \
                   at[a, 3] * (at[b, 1] * at[c, 2] - at[b, 2] * at[c, 1])) / 6
}

function addVertex(part, vertex, axis) {
  if ((part, vertex) in isUsed) return
  isUsed[part, vertex]
  for (axis = 1; axis <= 3; ++axis) {
    if (!vertices[part] || at[vertex, axis] < low[part, axis]) low[part, axis] = at[vertex, axis]
    if (!vertices[part] || at[vertex, axis] > high[part, axis]) high[part, axis] = at[vertex, axis]
  }
  ++vertices[part]
}

function addFace(part, i) {
  for (i = 2; i <= NF; ++i) addVertex(part, $i + 0)
  for (i = 3; i < NF; ++i) addTriangle(part, $2 + 0, $i + 0, $(i + 1) + 0)
}

function describe(part) {
  printf "\"triangles\": %d, \"vertices\": %d, \"volume\": %.9g, \"closed\": %s, ", triangles[part],
    vertices[part], volume[part], (triangles[part] && !(part in isOpen) ? "true" : "false")
  printf "\"bounds\": [%.9g, %.9g, %.9g, %.9g, %.9g, %.9g]", low[part, 1], low[part, 2],
    low[part, 3], high[part, 1], high[part, 2], high[part, 3]
}

BEGIN { object = 0 }
$1 == "o" { name[++object] = $2 }
$1 == "usemtl" { materials = materials (materials ? ", " : "") "\"" $2 "\"" }
$1 == "vn" { hasNormals = 1 }
$1 == "vt" { hasUvs = 1 }
$1 == "v" {
  ++count
  for (i = 1; i <= 3; ++i) at[count, i] = $(i + 1) + 0
  if (NF > 4) hasColors = 1
}
$1 == "f" {
  addFace("whole")
  addFace(object)
  for (i = 2; i <= NF; ++i) ++uses[object, $i + 0, $(i < NF ? i + 1 : 2) + 0]
}

END {
  for (edge in uses) {
    split(edge, key, SUBSEP)
    if (uses[edge] == 1 && (key[1], key[3], key[2]) in uses) continue
    isOpen[key[1]] = isOpen["whole"] = 1
  }
  printf "{"
  describe("whole")
  printf ", \"has\": {\"colors\": %s, \"normals\": %s, \"uvs\": %s}", (hasColors ? "true" : "false"),
    (hasNormals ? "true" : "false"), (hasUvs ? "true" : "false")
  printf ", \"materials\": [%s], \"objects\": [", materials
  for (i = 1; i <= object; ++i) {
    printf "%s{\"name\": \"%s\", ", (i > 1 ? ", " : ""), name[i]
    describe(i)
    printf "}"
  }
  print "]}"
}
