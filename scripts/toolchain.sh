# Sourced by the scripts that need more than the project's own Rust. What they install stays in `$tools`.
project="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$project/target}"
tools="${XDG_CACHE_HOME:-$HOME/.cache}/bevy_manifold_track-tools"
export PATH="$tools/bin:$PATH"
wasm=wasm32-unknown-unknown
conda_rust=1.96.0

fail() {
    echo "$*" >&2
    exit 1
}

# Puts conda-forge's Rust first on the path. The argument says how to do without it.
use_conda_rust() {
    local folder="$tools/rust-$conda_rust"
    if [ ! -d "$folder/lib/rustlib/$wasm" ]; then
        command -v micromamba >/dev/null || fail "$1, or install micromamba."
        micromamba create -qy -p "$folder" -c conda-forge "rust=$conda_rust" "rust-std-$wasm=$conda_rust" >&2
    fi
    export PATH="$folder/bin:$PATH"
}

use_web_tools() {
    local version
    version="$(cargo pkgid --manifest-path "$project/Cargo.toml" wasm-bindgen | sed 's/.*@//')"
    if [ "$(wasm-bindgen --version 2>/dev/null)" != "wasm-bindgen $version" ]; then
        # Only the two crates that go through the whole module are worth optimising.
        cargo install wasm-bindgen-cli --version "=$version" --bin wasm-bindgen --debug --force \
            --config profile.dev.debug=false --config profile.dev.package.walrus.opt-level=1 \
            --config profile.dev.package.wasmparser.opt-level=1 --root "$tools" --target-dir "$CARGO_TARGET_DIR/wasm-bindgen"
    fi
    [ -d "$(rustc --print target-libdir --target $wasm)" ] || use_conda_rust "Run \`rustup target add $wasm\`"
}

# Usage: build_for_web PROGRAM PROFILE FOLDER [CARGO'S FLAGS]. Writes `app.js` and `app_bg.wasm` for a program of `web`.
build_for_web() {
    local program=$1 profile=$2 folder=$3
    shift 3
    cargo build --manifest-path "$project/web/Cargo.toml" --locked --target $wasm --profile "$profile" \
        --example "$program" "$@"
    wasm-bindgen --target web --no-typescript --no-demangle --remove-name-section --out-name app --out-dir "$folder" \
        "$CARGO_TARGET_DIR/$wasm/${profile/#dev/debug}/examples/$program.wasm"
}
