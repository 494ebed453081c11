# Sourced by scripts/start, scripts/test and .ci/run, from the project's root.

fail() {
    echo "$*" >&2
    exit 1
}

make_venv() {
    .venv/bin/python -c '' 2>/dev/null && [ -x .venv/bin/pip ] && return
    local python
    for python in ${PYTHON:+"$PYTHON"} python3 python3.14 python3.13 python3.12 python3.11 ""; do
        "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
    done
    [ -n "$python" ] || fail "Plugipay needs Python 3.11 or newer. Install it, or name it in PYTHON."
    "$python" -c 'import ensurepip' 2>/dev/null || install_packages "$(basename "$python")-venv" || exit 1
    echo "Making .venv" >&2
    rm -f .venv/*.installed
    "$python" -m venv .venv
}

# install_pins VENV PINS [PIP ARGUMENTS]: does nothing while the pins are those last installed.
install_pins() {
    local venv=$1 pins=$2 stamp
    shift 2
    stamp="$venv/$(basename "$pins").installed"
    [ "$(cat "$stamp" 2>/dev/null)" = "$(pwd -P; cat "$pins")" ] && return
    echo "Installing $pins" >&2
    .venv/bin/python -m pip --python "$venv/bin/python" install --quiet --disable-pip-version-check \
        --requirement "$pins" "$@" >&2
    { pwd -P; cat "$pins"; } >"$stamp"
}

# Installs Debian packages if it can without asking. Otherwise it prints the command and fails.
install_packages() {
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo -n)
    if command -v apt-get >/dev/null && ${as_root[@]+"${as_root[@]}"} true 2>/dev/null; then
        echo "Installing $*" >&2
        "${as_root[@]}" apt-get update -qq >&2 || true
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends \
            -o DPkg::Lock::Timeout=120 "$@" >/dev/null && return
    fi
    printf 'Some system packages are missing. Install them with:\n  sudo apt-get install %s\n' "$*" >&2
    return 1
}

install_missing_packages() {
    local package missing=()
    for package in "$@"; do
        [ "$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
            missing+=("$package")
    done
    [ ${#missing[@]} = 0 ] || install_packages "${missing[@]}"
}

has_pango() {
    .venv/bin/python -c 'import weasyprint' >/dev/null 2>&1
}

# Without the fonts a PDF is plainer, and without libharfbuzz-subset slower. Without Pango there is none.
install_pdf_libraries() {
    if command -v dpkg-query >/dev/null; then
        install_missing_packages libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
            fonts-inter fonts-noto-core fonts-noto-cjk fonts-noto-color-emoji || has_pango || exit 1
    elif ! has_pango; then
        fail "Plugipay needs Pango, and the Inter and Noto fonts. Install them with one of:
  brew install pango font-inter font-noto-sans font-noto-sans-cjk font-noto-color-emoji
  sudo dnf install pango rsms-inter-fonts google-noto-sans-fonts google-noto-sans-cjk-fonts google-noto-color-emoji-fonts
  sudo pacman -S pango inter-font noto-fonts noto-fonts-cjk noto-fonts-emoji"
    fi
}

set_up_to_run() {
    make_venv
    install_pins .venv requirements.txt --editable .
    install_pdf_libraries
}

set_up_to_test() {
    make_venv
    install_pins .venv requirements-dev.txt --editable .
    install_pdf_libraries
    command -v msgfmt >/dev/null || install_packages gettext || true
    command -v chromium >/dev/null || install_packages chromium || true
    # The published clients share our import name, so each has an environment of its own.
    local pins venv
    for pins in tests/clients/requirements/*.txt; do
        venv=".venv-clients/$(basename "$pins" .txt)"
        "$venv/bin/python" -c '' 2>/dev/null || .venv/bin/python -m venv --clear --without-pip "$venv"
        install_pins "$venv" "$pins"
    done
}
