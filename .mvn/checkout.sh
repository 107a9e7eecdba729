# What the scripts of this checkout share. The script that sources it sets $root to the checkout.

fail() {
  echo "plinth: $*" >&2
  exit 1
}

# Exports JAVA_HOME as a JDK 25 or later, or returns 1.
find_jdk() {
  local candidate on_path
  on_path=$(readlink -f "$(command -v javac)" 2> /dev/null || true)
  for candidate in "${JAVA_HOME:-}" "${on_path%/bin/javac}" /usr/lib/jvm/* /opt/java/* \
    "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/* /Library/Java/JavaVirtualMachines/*/Contents/Home; do
    if [[ -x $candidate/bin/javac ]] && grep -Eqs '^JAVA_VERSION="(2[5-9]|[3-9][0-9])' "$candidate/release"; then
      export JAVA_HOME=$candidate
      return 0
    fi
  done
  return 1
}

use_jdk() {
  find_jdk || fail "No JDK 25 was found. Install one, or set JAVA_HOME to it."
  # Under the POSIX locale, Java cannot name a file or read an argument that is not ASCII.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
    C | POSIX) export LC_ALL=C.UTF-8 ;;
  esac
}

# Whether module $1 has no build, or a source has changed since. A folder counts, so that a deletion is noticed.
is_stale() {
  local stamp=$root/$1/target/build.stamp
  [[ -f $stamp ]] || return 0
  # Nothing but the benchmarks is built from bench/.
  [[ -n $(cd "$root" && find pom.xml ./*/pom.xml ./*/src/main -newer "$stamp" \
    \( ! -path './bench/*' -o -path "./$1/*" \) -print -quit) ]]
}

# Packages module $1 and those it needs, without tests or linters.
build_if_stale() {
  is_stale "$1" || return 0
  command -v mvn > /dev/null || fail "Maven is needed to build Plinth. Install it, and run this again."
  local target=$root/$1/target
  mkdir -p "$target"
  (
    if command -v flock > /dev/null; then
      flock 9
      is_stale "$1" || exit 0
    fi
    echo "Building the $1..." >&2
    # Stamped with the time at which the build began, so that an edit made meanwhile is built next time.
    touch "$target/build.started"
    cd "$root"
    if ! mvn --batch-mode --quiet --projects "$1" --also-make -Dmaven.test.skip package \
      > "$target/build.log" 2>&1 < /dev/null; then
      cat "$target/build.log" >&2
      fail "The build failed."
    fi
    mv "$target/build.started" "$target/build.stamp"
  ) 9< "$root/pom.xml"
}
