# Sourced by the other scripts: the Debian packages, and how the missing ones get installed.

build_packages=(build-essential cmake pkg-config libyaml-dev libjansson-dev libmuparser-dev
    libgeos-dev libcairo2-dev libfontconfig-dev libgsl-dev libopenblas0-openmp libfftw3-dev
    libsqlite3-dev zlib1g-dev libgif-dev libexpat1-dev
    libhdf5-dev libsuitesparse-dev fonts-dejavu-core)
test_packages=(check liblapacke-dev ffmpeg poppler-utils locales python3 chromium
    libopenmpi-dev openmpi-bin python3-cffi python3-h5py python3-numpy python3-pandas python3-scipy
    python3-shapely python3-pytest)
wheel_packages=(python3-venv ninja-build python3-h5py)
lint_packages=(clang-format clang-tidy libomp-dev mypy python3-numpy python3-matplotlib)
docs_check_packages=(ffmpeg gnuplot-nox python3-pandas python3-matplotlib dpkg-dev file)
install_check_packages=(clang libomp-dev dpkg-dev file git man-db)
aarch64_packages=(gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user ninja-build)

# Installs those of the given packages that are missing. Where it cannot, it names them and goes on:
# they may be there under other names, and CMake will say if they are not.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian. The build needs what Debian calls: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" -eq 0 ] || as_root=(sudo)
    echo "Installing: ${missing[*]}"
    "${as_root[@]}" apt-get update -qq || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null ||
        echo "Could not install them. As root, run: apt-get install ${missing[*]}" >&2
}

cores() { getconf _NPROCESSORS_ONLN; }
