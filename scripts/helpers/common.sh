# shellcheck shell=bash
# The options, messages and depfiles of voxfarm, which sets $program, $summary and a function usage first.

readonly version=@PROJECT_VERSION@

say() {
  local text=$2
  # A file name must not steer the terminal.
  printf '%s: %s: %s\n' "${program:?}" "$1" "${text//[[:cntrl:]]/?}" >&2
}

fail() {
  say error "$1"
  exit 1
}

misused() {
  say error "$1; see $program --help"
  exit 2
}

need() {
  command -v -- "$1" >/dev/null || fail "it needs $1 (Debian package $2)"
}

require_count() {
  [[ $2 =~ ^(0|[1-9][0-9]{0,5})$ && $2 -ge $3 ]] || misused "$1: '$2' is not a whole number from $3"
}

# A program checks its options before it reads, so on empty input only wrong usage gives code 2.
try_options() {
  local message status=0
  message=$("${bin:?}/$1" "${@:2}" </dev/null 2>&1 >/dev/null) || status=$?
  ((status != 2)) || misused "${message%; see *}"
}

# As in the programs, an option with a value may come only once.
declare -A was_given=()
require_once() {
  [[ -z ${was_given[$1]-} ]] || misused "$1 is given more than once"
  was_given[$1]=1
}

# print_stamps MARK PATH... prints "SIZE TIME PATH" and a zero byte for each absolute PATH, or
# "- - PATH" if it was written or moved into place after the file MARK was written.
print_stamps() {
  find -L "${@:2}" -maxdepth 0 -cnewer "$1" -printf '- - %p\0' -o -printf '%s %T@ %p\0'
}

# Sets $REPLY to a path that means the same from any folder.
absolute() {
  [[ $1 == /* ]] && REPLY=$1 || REPLY=$PWD/$1
}

# Handles the options that only ask for a text, all of which come from the help.
answer_query() {
  case $1 in
    -h | --help) usage ;;
    --version) echo "$program $version" ;;
    --print-man-page)
      printf '.TH %s 1 "" "voxpipe %s"\n.SH NAME\n%s \\- %s\n.SH DESCRIPTION\n.nf\n' \
        "$program" "$version" "$program" "${summary:?}"
      usage | sed '1,2d; s/\\/\\e/g; s/-/\\-/g; s/^/\\\&/'
      ;;
    --print-bash-completion)
      echo "complete -o default -W '$(usage | grep -o -e '--[a-z][a-z-]*' | sort -u | xargs)' $program"
      ;;
    *) return 0 ;;
  esac
  exit 0
}

# Appends one of voxelize's options to the array voxelize_options, and sets $taken to the number of
# words that it had; to 0 if it is not one.
# shellcheck disable=SC2034 # The callers read these.
take_voxelize_option() {
  taken=2
  case $1 in
    --no-color) voxelize_options+=("$1") taken=1 ;;
    --like | --texture | --asset-root | --palette)
      (($# > 1)) || misused "$1 needs a value"
      [[ -e $2 ]] || fail "$2: not found"
      voxelize_options+=("$1" "$(realpath -- "$2")")
      ;;
    -r | --resolution | -s | --voxel-size | --origin | --fill | --close | --facing | --color | \
      --interior | --filter | --alpha-cutoff | --with | --normals | --up | --max-surface)
      (($# > 1)) || misused "$1 needs a value"
      voxelize_options+=("$1" "$2")
      ;;
    *) taken=0 ;;
  esac
}

# Sets the array words to the arguments, with --name=value, -xVALUE and -qv taken apart.
split_arguments() {
  local previous=
  words=()
  while (($# > 0)); do
    if [[ $1 == -- ]]; then
      words+=("$@")
      return
    elif [[ $1 =~ ^(--(strict|quiet|verbose|pending|no-color|watertight|shade))= ]]; then
      misused "${BASH_REMATCH[1]}: it takes no value"
    elif [[ $1 == -qv || $1 == -vq ]]; then
      words+=("${1:0:2}" "-${1:2}")
    elif [[ $1 == --*=* && $previous != --ssh ]]; then
      words+=("${1%%=*}" "${1#*=}")
    elif [[ $1 == -[jrs][0-9.]* ]]; then
      words+=("${1:0:2}" "${1:2}")
    else
      words+=("$1")
    fi
    previous=$1
    shift
  done
}

# Sets the array dependencies to the files named in a depfile that voxelize wrote.
read_depfile() {
  local line path lines
  mapfile -t -s 1 lines <"$1"
  dependencies=()
  for line in "${lines[@]}"; do
    [[ -n $line ]] || break
    line=${line#  }
    line=${line% \\}
    line=${line//\$\$/\$}
    # A run of 2n + 1 backslashes before one of these characters stands for n.
    path=
    while [[ $line =~ ^(.*[^\\]|)(\\+)([[:blank:]#:].*)$ ]]; do
      path=${BASH_REMATCH[2]:0:${#BASH_REMATCH[2]}/2}${BASH_REMATCH[3]}$path
      line=${BASH_REMATCH[1]}
    done
    dependencies+=("$line$path")
  done
}
