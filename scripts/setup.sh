# shellcheck shell=bash
# Set-up for the other scripts, which source this file. Each step does nothing if its work is done.
# It writes to standard error only, so that `scripts/start ... --json` can be piped.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
bin=$root/.venv/bin

say() { printf '%s\n' "$*" >&2; }

fail() {
    say "$*"
    exit 1
}

install_system_packages() {
    (($#)) || return 0
    local as_root=() by_hand="apt-get update && apt-get install $*"
    if ! command -v apt-get >/dev/null; then
        say "These Debian packages, or their equivalents on this system, are needed: $*"
        return 1
    elif ((EUID == 0)); then
        say "Installing system packages: $*"
    elif command -v sudo >/dev/null; then
        say "Installing system packages with sudo, which may ask for your password: $*"
        as_root=(sudo)
    else
        say "System packages are missing and there is no sudo. Run this as root: $by_hand"
        return 1
    fi
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    # One broken source fails the update, though the packages may well come from another.
    "${apt[@]}" update >&2 || true
    "${apt[@]}" install -y --no-install-recommends "$@" >&2 && return
    say "The packages could not be installed. Run this as root: $by_hand"
    return 1
}

# Prints the packages that Qt needs and the system lacks. Libraries are sought by file name, because
# package names differ between releases.
missing_for_qt() {
    [[ $OSTYPE == linux* ]] || return 0
    local present pair
    present=$(PATH=$PATH:/sbin:/usr/sbin ldconfig -p)
    for pair in libEGL.so.1:libegl1 libGL.so.1:libgl1 libglib-2.0.so.0:libglib2.0-0 \
        libdbus-1.so.3:libdbus-1-3 libfontconfig.so.1:libfontconfig1 libxkbcommon.so.0:libxkbcommon0 \
        libxkbcommon-x11.so.0:libxkbcommon-x11-0 libxcb-cursor.so.0:libxcb-cursor0 \
        libxcb-icccm.so.4:libxcb-icccm4 libxcb-keysyms.so.1:libxcb-keysyms1 libxcb-shape.so.0:libxcb-shape0 \
        libwayland-cursor.so.0:libwayland-cursor0; do
        [[ $present == *"${pair%:*} "* ]] || echo "${pair#*:}"
    done
    [[ -n $(find /usr/share/fonts -name '*.[ot]tf' -print -quit 2>/dev/null) ]] || echo fonts-dejavu-core
}

# The tests recalculate workbooks in LibreOffice Calc and open the window on a virtual screen.
missing_for_tests() {
    [[ $OSTYPE == linux* ]] || return 0
    local office
    office=$(command -v soffice) && [[ -e $(dirname "$(readlink -f "$office")")/libsclo.so ]] ||
        echo libreoffice-calc
    command -v Xvfb >/dev/null || echo xvfb
    command -v xauth >/dev/null || echo xauth
}

# Sets $uv, fetching it into .tools if the machine has none.
find_uv() {
    for uv in "$root/.tools/bin/uv" uv; do
        "$uv" --version >/dev/null 2>&1 && "$uv" pip install --help | grep -e --group >/dev/null && return
    done
    command -v python3 >/dev/null || fail "Python is missing: install python3 and run this again."
    local python=python3
    if ! python3 -m pip --version >/dev/null 2>&1; then
        if python3 -m venv "$root/.tools/pip" >/dev/null 2>&1; then
            python=$root/.tools/pip/bin/python
        else
            install_system_packages python3-pip || exit 1
            python=/usr/bin/python3
        fi
    fi
    say "Fetching uv into .tools"
    # With --target, pip leaves the system's Python alone, so an externally managed one allows it.
    PIP_ROOT_USER_ACTION=ignore "$python" -m pip install --quiet --disable-pip-version-check --no-user \
        --upgrade --only-binary :all: --target "$root/.tools" 'uv>=0.8' >&2 ||
        fail "uv could not be fetched: check the network and pip's package index, then run this again."
    uv=$root/.tools/bin/uv
}

pip_setting() {
    local python=python3 settings section value
    [[ -x $root/.tools/pip/bin/pip ]] && python=$root/.tools/pip/bin/python
    settings=$("$python" -m pip config list 2>/dev/null) || return 0
    for section in :env: install global; do
        value=$(sed -n "s/^$section\.$1='\(.*\)'\$/\1/p" <<<"$settings")
        [[ -z $value ]] || break
    done
    printf '%s' "$value"
}

# uv does not read pip's settings, which is where a company's mirror and certificates usually are.
follow_pip_settings() {
    local index certificates hosts
    index=${PIP_INDEX_URL:-$(pip_setting index-url)}
    certificates=${PIP_CERT:-$(pip_setting cert)}
    hosts=${PIP_TRUSTED_HOST:-$(pip_setting trusted-host)}
    [[ -z $index || -n ${UV_DEFAULT_INDEX:-}${UV_INDEX_URL:-} ]] || export UV_DEFAULT_INDEX=$index
    [[ -z $hosts ]] || export UV_INSECURE_HOST=${UV_INSECURE_HOST:-${hosts//\\n/ }}
    [[ -f ${certificates:=/etc/ssl/certs/ca-certificates.crt} ]] &&
        export SSL_CERT_FILE=${SSL_CERT_FILE:-$certificates}
    export UV_HTTP_TIMEOUT=${UV_HTTP_TIMEOUT:-180}
}

# Fills .venv with the pinned versions. With the argument "dev", the test and lint tools and Dask too.
install_python_packages() {
    local stamp=$root/.venv/installed-${1:-run} wanted
    wanted=$(cat "$root/pyproject.toml" "$root/scripts/pins.txt" - <<<"$root" | cksum)
    [[ -x $bin/python && -f $stamp && $(<"$stamp") == "$wanted" ]] && return
    find_uv
    say "Installing the Python packages into .venv"
    (
        cd "$root" || exit
        follow_pip_settings
        # uv takes the machine's Python if it is new enough for pyproject.toml, and fetches one if not.
        [[ -x $bin/python ]] || "$uv" venv --quiet --clear .venv || exit
        # Where Python may not write bytecode, every process would compile NumPy and SciPy afresh.
        "$uv" pip install --quiet --compile-bytecode --python "$bin/python" --constraints scripts/pins.txt \
            --editable ".${1:+[cluster]}" ${1:+--group "$1"}
    ) >&2 || fail "The Python packages could not be installed: mend the cause above and run this again."
    printf '%s' "$wanted" | tee "$stamp" >"$root/.venv/installed-run"
}
