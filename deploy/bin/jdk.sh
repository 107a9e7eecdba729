# Finding Java, for the scripts of a checkout and of the archive.

fail() {
  echo "plinth: $*" >&2
  exit 1
}

# Exports JAVA_HOME as a Java 25 or later that has program $1, or returns 1.
find_jdk() {
  local candidate on_path
  on_path=$(readlink -f "$(command -v "$1")" 2> /dev/null || true)
  for candidate in "${JAVA_HOME:-}" "${on_path%/bin/"$1"}" /usr/lib/jvm/* /opt/java/* \
    "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/* /Library/Java/JavaVirtualMachines/*/Contents/Home; do
    if [[ -x $candidate/bin/$1 ]] && grep -Eqs '^JAVA_VERSION="(2[5-9]|[3-9][0-9])' "$candidate/release"; then
      export JAVA_HOME=$candidate
      return 0
    fi
  done
  return 1
}

# use_jdk [PROGRAM]: by default, one that can compile.
use_jdk() {
  find_jdk "${1:-javac}" || fail "No JDK 25 was found. Install one, or set JAVA_HOME to it."
  # Under the POSIX locale, Java cannot name a file or read an argument that is not ASCII.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
    C | POSIX) export LC_ALL=C.UTF-8 ;;
  esac
}
