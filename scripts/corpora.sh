#!/usr/bin/env bash
# Lays out the benchmark's corpora in DEST, one folder each, from Debian packages and Go. It installs nothing:
# where a package is missing it says so, and lays out the rest. The texts belong to others; never commit them.
set -euo pipefail
mkdir -p "${1:?usage: scripts/corpora.sh DEST}"
cd "$1"
missing=()

# corpus NAME PACKAGES COMMAND... makes the folder NAME, unless it is there, by running COMMAND inside it.
corpus() {
  local name=$1 package
  read -ra packages <<<"$2"
  shift 2
  [ -d "$name" ] && return
  for package in "${packages[@]}"; do
    if [ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]; then
      missing+=("${packages[@]}")
      return
    fi
  done
  rm -rf .unfinished
  mkdir .unfinished
  (cd .unfinished && "$@")
  mv .unfinished "$name"
  echo "laid out $name" >&2
}

paths() { dpkg -L "${packages[@]}" | grep -E "$1"; }
files() { paths "$1" | while read -r path; do [ -L "$path" ] || [ -d "$path" ] || cp "$path" .; done; }
tree() { cp -rL "$(paths "$1")/." .; }
python_html() { tree '/python3[.0-9]+/html$' && rm -r _sources; }
bible_text() { bible -l80 'Gen1:1-Rev22:21' >kjv.txt; }
go_tools() { cp "$(go env GOROOT)/bin/gofmt" "$(go env GOTOOLDIR)"/{asm,cgo,link} .; }
go_syscall() { cp -r "$(go env GOROOT)/src/syscall/." . && chmod -R u+w .; }
linked_files() { paths "$1" | xargs cp -L -t .; }

# The oldest and the newest PostgreSQL manual that apt offers. They are downloaded, and not installed.
editions() {
  local versions edition
  mapfile -t versions < <(apt-cache madison postgresql-doc-15 | cut -d '|' -f 2 | tr -d ' ' | sort -Vu)
  for edition in "old=${versions[0]}" "new=${versions[-1]}"; do
    apt-get download -qq "postgresql-doc-15=${edition#*=}"
    dpkg-deb -x ./*.deb package
    mv package/usr/share/doc/postgresql-doc-15/html "${edition%%=*}"
    rm -r package ./*.deb
  done
}

# The main texts.
corpus kjv 'bible-kjv bible-kjv-text' bible_text
corpus gitdoc git-doc files '/git-doc/[^/]*\.txt$'
corpus pysrc python3.11-doc tree '/python3[.0-9]+/html/_sources$'
corpus pyhtml python3.11-doc python_html
corpus pg postgresql-doc-15 tree '/postgresql-doc-15/html$'
corpus ja debian-reference-ja files '/debian-reference/[^/]*\.ja\.html$'

# Other texts: German and Chinese manuals, Russian sayings, C headers and Perl.
corpus de debian-reference-de files '/debian-reference/[^/]*\.de\.html$'
corpus zh debian-reference-zh-cn files '/debian-reference/[^/]*\.zh-cn\.html$'
corpus ru fortunes-ru files '/fortunes/ru/[^/.]*$'
corpus headers linux-libc-dev tree '/include/linux$'
corpus perl perl-modules-5.36 tree '/share/perl/5\.[0-9]+\.[0-9]+$'

# Compressed documents, and near copies.
corpus pdf r-doc-pdf linked_files '/r-doc-pdf/manual/(R-[^/]*|refman)\.pdf$'
corpus books debian-policy linked_files '\.(epub|txt\.gz)$'
corpus twins r-doc-pdf linked_files '/r-doc-pdf/manual/(full)?refman\.pdf$'
corpus editions postgresql-doc-15 editions
corpus syscall '' go_syscall

# Sorted word lists.
corpus web2 miscfiles files '/dict/web2$'
corpus american wamerican files '/dict/american-english$'
corpus list-french wfrench files '/dict/french$'
corpus list-german wngerman files '/dict/ngerman$'

# Programs: many small ones, a few large ones, and static ones that share their runtime.
corpus programs-small coreutils files '/s?bin/'
corpus programs-large 'bash git perl-base python3.11-minimal' files '/bin/(bash|git|perl|python3\.11)$'
corpus programs-static '' go_tools

if [ ${#missing[@]} -gt 0 ]; then
  echo "some corpora are left out; to get them, run this and then try again:" >&2
  echo "  sudo apt-get install --no-install-recommends $(printf '%s\n' "${missing[@]}" | sort -u | xargs)" >&2
  exit 1
fi
