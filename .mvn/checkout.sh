# What the scripts of this checkout share. The script that sources it sets $root to the checkout.

source "$root/deploy/bin/jdk.sh"

console_sources=(console/{build,index.html,package-lock.json,vite.config.ts,src} sdk/typescript/src)

# Whether module $1 has no build, or a source has changed since. A folder counts, so that a deletion is noticed.
is_stale() {
  local stamp=$root/$1/target/build.stamp
  [[ -f $stamp ]] || return 0
  # Nothing but the benchmarks is built from bench/, and nothing at all from tests/.
  [[ -n $(cd "$root" && find pom.xml ./{*,*/*}/{pom.xml,src/main} "${console_sources[@]}" \
    functions-service/sandbox/{build,package-lock.json,src} -newer "$stamp" \
    ! -path './tests/*' \( ! -path './bench/*' -o -path "./$1/*" \) -print -quit) ]]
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
    if ! mvn --batch-mode --quiet --projects "$1" --also-make -Dmaven.test.skip -Dassembly.skipAssembly \
      package > "$target/build.log" 2>&1 < /dev/null; then
      cat "$target/build.log" >&2
      fail "The build failed."
    fi
    mv "$target/build.started" "$target/build.stamp"
  ) 9< "$root/pom.xml"
}
