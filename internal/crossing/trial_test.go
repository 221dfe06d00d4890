package crossing

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
)

// trial is one combination, in a folder of its own.
type trial struct {
	*testing.T
	combination
	table  refusals
	random *synthetic.Source
	dir    string

	files archivetest.Files
	// executable has the names of the files that are programs.
	executable map[string]bool
	// needed has the names of the files that a page brings into a clone.
	needed []string
	// packFlags make the archive. readFlags are needed to read it, but no clone of it.
	packFlags, readFlags []string
	// beforePacking is run once all features have added their files.
	beforePacking []func()
	count         int // of the names that fresh has given
}

// output is an archive that the command has written.
type output struct {
	name, target string
	// flags are what a command needs in order to read it.
	flags []string
	// warnings are those of the command that wrote it.
	warnings string
}

func newTrial(t *testing.T, c combination, table refusals, seed uint64) *trial {
	tr := &trial{T: t, combination: c, table: table, random: synthetic.New(seed), dir: t.TempDir(), executable: map[string]bool{}}
	tr.files = archivetest.Files{
		"index.html":      "<!doctype html><title>Knots</title>\n<link rel=stylesheet href=style.css><p>A reef <b>knot</b> holds a quagga.",
		"style.css":       "p { margin: 0 }\n",
		"notes/book.txt":  string(tr.random.Text(30_000)) + "\f" + string(tr.random.Text(30_000)),
		"notes/read.md":   "# Hitches\n\nA *clove* hitch.\n",
		"notes/latin.txt": "Un caf\xe9 tr\xe8s serr\xe9 \xe0 c\xf4t\xe9 de l'h\xf4tel.\r\n",
		"noise.bin":       string(tr.random.Noise(20_000)),
		"empty":           "",
	}
	tr.needed = []string{"style.css"}
	tr.files["notes/twin.bin"] = tr.files["noise.bin"]
	for _, f := range c.features {
		f.add(tr)
	}
	for _, prepare := range tr.beforePacking {
		prepare()
	}
	tr.writeTree("in", tr.files)
	return tr
}

// fresh returns a name that has not been used.
func (t *trial) fresh(kind string) string {
	t.count++
	return fmt.Sprint(kind, t.count)
}

func (t *trial) must(err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (t *trial) path(name string) string { return filepath.Join(t.dir, name) }

func (t *trial) write(name string, data []byte) {
	t.must(os.MkdirAll(filepath.Dir(t.path(name)), 0o755))
	t.must(os.WriteFile(t.path(name), data, 0o644))
}

func (t *trial) read(name string) []byte {
	data, err := os.ReadFile(t.path(name))
	t.must(err)
	return data
}

func (t *trial) writeTree(folder string, files archivetest.Files) {
	for name, content := range files {
		t.write(folder+"/"+name, []byte(content))
		if t.executable[name] {
			t.must(os.Chmod(t.path(folder+"/"+name), 0o755))
		}
	}
}

func (t *trial) expectTree(folder string, want archivetest.Files) {
	t.Helper()
	archivetest.Expect(t, os.DirFS(t.path(folder)), want)
}

func (t *trial) command(program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = t.dir
	cmd.Env = append(os.Environ(), "XDG_CACHE_HOME="+t.path("cache"))
	return cmd
}

// attempt runs a program, which may fail.
func (t *trial) attempt(program string, args ...string) (stdout, stderr string, err error) {
	var out, said bytes.Buffer
	cmd := t.command(program, args...)
	cmd.Stdout, cmd.Stderr = &out, &said
	if err = cmd.Run(); err != nil {
		err = fmt.Errorf("%s %q: %w\n%s", filepath.Base(program), args, err, &said)
	}
	return out.String(), said.String(), err
}

// run runs a program that has to succeed, and returns what it prints.
func (t *trial) run(program string, args ...string) string {
	t.Helper()
	out, _, err := t.attempt(program, args...)
	t.must(err)
	return out
}

// on runs a subcommand on an archive.
func (t *trial) on(o output, subcommand string, args ...string) string {
	t.Helper()
	return t.run(sheaf, slices.Concat([]string{subcommand, o.name}, o.flags, args)...)
}

func (t *trial) expect(what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %d bytes, %.200q; want %d, %.200q", what, len(got), got, len(want), want)
	}
}

func (t *trial) expectIn(what, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("%s: %.400q lacks %q", what, got, want)
	}
}

func (t *trial) describe(o output) (d format.Description) {
	t.Helper()
	t.must(json.Unmarshal([]byte(t.on(o, "info", "--json")), &d))
	return d
}

func hasRecord(d format.Description, name string) bool {
	return slices.ContainsFunc(d.Records, func(r format.RecordTotal) bool { return r.Name == name })
}

// pack fails where the options are refused.
func (t *trial) pack() (output, error) {
	o := output{name: "packed", target: t.target, flags: t.readFlags}
	var err error
	_, o.warnings, err = t.attempt(sheaf, slices.Concat([]string{"pack", "in", "--quiet", "-o", o.name, "--for", t.target}, t.packFlags)...)
	return o, err
}

// derive makes another archive by clone or words, for any target.
func (t *trial) derive(from output, subcommand string, args ...string) output {
	t.Helper()
	o := output{name: t.fresh(subcommand), target: targets[t.random.IntN(len(targets))]}
	if i := slices.Index(from.flags, "--passphrase-file"); i >= 0 {
		o.flags = from.flags[i : i+2]
	}
	var err error
	_, o.warnings, err = t.attempt(sheaf, slices.Concat([]string{subcommand, from.name, "--quiet", "-o", o.name, "--for", o.target}, from.flags, args)...)
	t.must(err)
	return o
}

// expectFiles extracts an archive with the command.
func (t *trial) expectFiles(o output, want archivetest.Files) {
	t.Helper()
	folder := t.fresh("out")
	t.on(o, "extract", "--quiet", "--target", folder)
	t.expectTree(folder, want)
}

// withLostSector returns a copy of an archive with zeros in one of its sectors, from so many bytes before its end on.
func (t *trial) withLostSector(o output, within int64) output {
	const sector = 4096
	data := t.read(o.name)
	at := (int64(len(data)) - 1 - t.random.Int64N(within)) / sector * sector
	clear(data[at:min(at+sector, int64(len(data)))])
	t.Logf("%s loses the sector at %d of %d", o.name, at, len(data))
	o.name = t.fresh("damaged")
	t.write(o.name, data)
	return o
}
