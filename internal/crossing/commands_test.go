package crossing

import (
	"archive/zip"
	"bufio"
	"bytes"
	"io"
	"maps"
	"net/http"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

func (t *trial) tryEveryCommand() {
	packed, err := t.pack()
	t.must(err)
	description := t.describe(packed)
	for _, f := range t.features {
		for _, record := range f.records {
			if !hasRecord(description, record) {
				t.Errorf("%s made no record of %s", f.name, record)
			}
		}
	}
	t.tryWhole(packed)
	t.tryWhole(t.derive(packed, "clone"))
	t.tryReading(packed)
	t.tryParts(packed)
	t.tryOtherOptions(packed)
	t.tryExport(packed)
	t.tryServing(packed)
	if hasRecord(description, "sector parity") {
		folder := t.fresh("salvaged")
		t.on(t.withLostSector(packed, description.ContainerBytes), "extract", "--salvage", "--quiet", "--target", folder)
		t.expectTree(folder, t.files)
	}
}

// tryWhole looks at an archive that should have all files and all features.
func (t *trial) tryWhole(o output) {
	t.on(o, "check", "--quiet")
	t.expectFiles(o, t.files)
	for _, f := range t.features {
		if f.check != nil {
			f.check(t, o)
		}
	}
	if start := t.starter(o); start != nil && !t.has("app") {
		folder := t.fresh("out")
		t.run(start[0], slices.Concat(start[1:], o.flags, []string{"--quiet", "--noexec", "--accept", "--target", folder})...)
		t.expectTree(folder, t.files)
	}
}

// starter returns the command that starts an executable, or nil if this machine cannot.
func (t *trial) starter(o output) []string {
	switch {
	case runtime.GOOS != "linux":
	case o.target == "linux/"+runtime.GOARCH:
		return []string{t.path(o.name)}
	case o.target == "linux/arm64" && testtool.UnderCI():
		return []string{testtool.Need(t, "qemu-aarch64"), t.path(o.name)}
	}
	return nil
}

func (t *trial) anyName() string {
	names := slices.Sorted(maps.Keys(t.files))
	return names[t.random.IntN(len(names))]
}

func (t *trial) tryReading(o output) {
	t.expect("list", t.on(o, "list"), strings.Join(slices.Sorted(maps.Keys(t.files)), "\n")+"\n")
	name := t.anyName()
	t.expect("cat "+name, t.on(o, "cat", name), t.files[name])
	t.expect("search", t.on(o, "search", "reef knot"), "index.html:2:A reef knot holds a quagga.\n")
	t.expectIn("ranked search", t.on(o, "search", "--rank", "clove hitch"), "notes/read.md")
	t.expectIn("words", t.on(o, "words", "quagg"), "quagga")
	t.write("accepted", []byte("a\nreef\nknot\nknots\nholds\n"))
	flagged, _, _ := t.attempt(sheaf, slices.Concat([]string{"spell", o.name, "--list", "accepted"}, o.flags)...)
	if !strings.Contains(flagged, "quagga") {
		t.Error("spell does not flag a word of the archive")
	}
}

// tryParts clones some files, and then some pages, by both methods.
func (t *trial) tryParts(o output) {
	for _, method := range []string{"--copy=false", "--copy"} {
		want := archivetest.Files{}
		for _, name := range slices.Sorted(maps.Keys(t.files)) {
			if slices.Contains(t.needed, name) || t.random.IntN(2) == 0 {
				want[name] = t.files[name]
			}
		}
		t.expectFiles(t.derive(o, "clone", append(slices.Collect(maps.Keys(want)), method)...), want)
	}
	const book = "notes/book.txt"
	page := t.derive(o, "clone", book, "--pages", "2")
	t.expectFiles(page, archivetest.Files{book: t.on(o, "cat", book, "--pages", "2")})
}

// tryOtherOptions asks a clone for what its source lacks.
func (t *trial) tryOtherOptions(o output) {
	want := maps.Clone(t.files)
	delete(want, "noise.bin")
	changed := t.derive(o, "clone", "--title", "Another", "--exclude", "noise.*")
	t.expect("the title", t.describe(changed).Title, "Another")
	t.expectFiles(changed, want)
	if t.has("passphrase") {
		return
	}
	t.write("new.pass", []byte("another passphrase\n"))
	locked := output{name: t.fresh("locked"), flags: []string{"--passphrase-file", "new.pass"}}
	_, _, err := t.attempt(sheaf, slices.Concat([]string{"clone", o.name, "--for", o.target, "-o", locked.name, "--encrypt"}, o.flags, locked.flags)...)
	if err == nil {
		t.expectFiles(locked, t.files)
	} else if !t.table.refuse(append(t.options(), "--encrypt")) {
		t.Error(err)
	}
}

func (t *trial) tryExport(o output) {
	exported := []byte(t.on(o, "export", "--quiet", "--format", "zip", "-o", "-"))
	files, err := zip.NewReader(bytes.NewReader(exported), int64(len(exported)))
	t.must(err)
	archivetest.Expect(t, files, t.files)
}

func (t *trial) tryServing(o output) {
	server := t.command(sheaf, slices.Concat([]string{"serve", o.name, "--listen", "127.0.0.1:0"}, o.flags)...)
	said, err := server.StdoutPipe()
	t.must(err)
	server.Stderr = server.Stdout
	t.must(server.Start())
	defer func() { _, _ = server.Process.Kill(), server.Wait() }()
	var host string
	for lines := bufio.NewScanner(said); host == "" && lines.Scan(); {
		host = regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(lines.Text())
	}
	get := func(path string) []byte {
		answer, err := http.Get(host + path)
		t.must(err)
		defer answer.Body.Close() //nolint:errcheck // only read
		body, err := io.ReadAll(answer.Body)
		if err != nil || answer.StatusCode != http.StatusOK {
			t.Fatalf("%s: %s, %v: %.300s", path, answer.Status, err, body)
		}
		return body
	}
	name := t.anyName()
	t.expect("the served "+name, string(get("/"+o.name+"/"+name+"?raw")), t.files[name])
	byURL := output{name: host + "/" + o.name, flags: o.flags}
	t.expect("cat of a URL", t.on(byURL, "cat", name), t.files[name])
	download := output{name: t.fresh("download"), flags: o.flags}
	t.write(download.name, get("/-/"+o.name+"/clone?name=index.html&for=none"))
	t.expectFiles(download, archivetest.Files{"index.html": t.files["index.html"], "style.css": t.files["style.css"]})
}
