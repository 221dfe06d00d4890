package main

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sheaf/sheaf/internal/testkit/streamtest"
	"github.com/sheaf/sheaf/internal/testkit/synthetic"
	"github.com/sheaf/sheaf/internal/testkit/testtool"
)

// site has the name of a manual whose index gives queries.
const site = "gimp-en"

// smallCorpora lays out a site, a word list, a compressed document and two editions.
func smallCorpora(t *testing.T) string {
	dir, source := t.TempDir(), synthetic.New(1)
	for _, name := range []string{"index.html", "a.html", "sub/b.html"} {
		writeFile(filepath.Join(dir, site, name), fmt.Appendf(nil, "<!doctype html><title>T</title><p>A layer, and layers.<p>%s</p>", source.Text(30_000)))
	}
	writeFile(filepath.Join(dir, site, gimpIndex), []byte(`<dl><dt>Layer, <a class="indexterm" href="a.html">T</a></dt></dl>`))
	words := wordsByFrequency(source.Text(100_000))
	slices.Sort(words)
	writeFile(filepath.Join(dir, "list-invented", "words"), []byte(strings.Join(words, "\n")+"\n"))
	text := source.Text(20_000)
	writeFile(filepath.Join(dir, "books", "book.gz"), streamtest.Gzip(text))
	writeFile(filepath.Join(dir, "editions", "old", "a.txt"), text)
	writeFile(filepath.Join(dir, "editions", "new", "a.txt"), source.Edit(text, 3))
	writeFile(filepath.Join(dir, "photos", "a.jpg"), source.JPEG(300, 200))
	writeFile(filepath.Join(dir, "node", "bin", "node"), []byte("#!/bin/sh\necho v1\n"))
	check(os.Chmod(filepath.Join(dir, "node", "bin", "node"), 0o755))
	return dir
}

func TestEverySection(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the benchmark is for Linux")
	}
	testtool.Long(t)
	testtool.Need(t, "tar")
	testtool.Need(t, "xz")
	chart := filepath.Join(t.TempDir(), "chart.svg")
	var out bytes.Buffer
	o := options{only: "quick,scale,history", corpora: smallCorpora(t), chart: chart, disk: t.TempDir(), ram: t.TempDir(), shrink: 1000}
	// Today's command stands in for the release too, which would take a minute to build.
	o.sheaf = filepath.Join(t.TempDir(), "sheaf")
	o.releaseProgram = o.sheaf
	if said, err := exec.Command("go", "build", "-o", o.sheaf, "github.com/sheaf/sheaf").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, said)
	}
	if err := run(t.Context(), o, &out, io.Discard); err != nil {
		t.Fatalf("%v\n%s", err, &out)
	}
	for _, s := range sections {
		_, rest, _ := strings.Cut(out.String(), "## "+s.title+"\n")
		if table, _, _ := strings.Cut(rest, "##"); strings.Count(table, "|\n") < 3 {
			t.Errorf("section %s has no figure", s.name)
		}
	}
	var drawn struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(must(os.ReadFile(chart)), &drawn); err != nil || !slices.Contains(drawn.Texts, site) {
		t.Errorf("the chart says %q: %v", drawn.Texts, err)
	}
	for _, dir := range []string{o.disk, o.ram} {
		if left := must(os.ReadDir(dir)); len(left) > 0 {
			t.Errorf("%v is left behind", left)
		}
	}
}

func TestMissingPeerIsNamedAndFailureFailsTheRun(t *testing.T) {
	testtool.Need(t, "true")
	o := options{only: "memory", corpora: smallCorpora(t), sheaf: tool("true"), releaseProgram: tool("true"), disk: t.TempDir(), ram: t.TempDir()}
	t.Setenv("PATH", "")
	var out bytes.Buffer
	err := run(t.Context(), o, &out, io.Discard)
	if !strings.Contains(out.String(), "skipped: needs time (Debian: time)") {
		t.Errorf("%v\n%s", err, &out)
	}
	o.only = "levels"
	if err := run(t.Context(), o, &out, io.Discard); err == nil || !strings.Contains(out.String(), string(failed)) {
		t.Errorf("a program that packs nothing passed:\n%s", &out)
	}
}

func TestChangedCopyIsNoticed(t *testing.T) {
	original, other := t.TempDir(), t.TempDir()
	writeFile(filepath.Join(original, "a"), []byte("one"))
	writeFile(filepath.Join(other, "a"), []byte("two"))
	if attempt(func() { scanFolder(original).expectCopy(other) }) == nil {
		t.Error("other bytes of the same length passed")
	}
}

func TestVerdicts(t *testing.T) {
	half := row{figure: "a|b", unit: byteCount, value: 1500, peer: "xz", peerValue: 3000}
	for i, c := range []struct {
		row  row
		want verdict
	}{
		{half, met},
		{half.within(0.5, 0.4), shortfall},
		{half.within(0.6, 0.5), met},
		{half.within(0.4, 0), missed},
		{half.within(0, 0.4), shortfall},
		{half.atMost(1499, 0), missed},
		{half.atMost(1500, 0), met},
		{row{value: math.NaN()}.atMost(1, 0), missed},
		{row{problem: lacking("xz")}, skipped},
		{row{problem: errors.New("broken")}, failed},
	} {
		if got := c.row.verdict(); got != c.want {
			t.Errorf("row %d is %q, want %q", i, got, c.want)
		}
	}
	var out strings.Builder
	writeTable(&out, "T", []row{half.within(0.4, 0.3)})
	if want := `| a\|b | 1,500 B | xz | 3,000 B | 0.500 |` + "\n"; !strings.HasSuffix(out.String(), want) {
		t.Errorf("got %s", &out)
	}
	out.Reset()
	writeTable(&out, "T", []row{{figure: "f", unit: seconds, value: 1, peer: "xz", peerValue: 4, cpu: 2, peerCPU: 4}})
	if want := "| f | 1.00 s | xz | 4.00 s | 0.250 | 2.00 s (0.500) |\n"; !strings.HasSuffix(out.String(), want) {
		t.Errorf("got %s", &out)
	}
	if log := tally([]row{half, half.within(0.4, 0.3)}); !strings.HasPrefix(log, "missed: a|b is 0.500 of xz, over 0.4\n2 figures: 1 missed") {
		t.Errorf("the log says %q", log)
	}
}

func TestCachesAreDescribed(t *testing.T) {
	dir := t.TempDir()
	for i, cache := range []string{"1 Data 32K 0", "1 Instruction 32K 0", "2 Unified 512K 0", "3 Unified 32768K 0-1"} {
		for j, name := range []string{"level", "type", "size", "shared_cpu_list"} {
			writeFile(filepath.Join(dir, fmt.Sprint("index", i), name), []byte(strings.Fields(cache)[j]+"\n"))
		}
	}
	if got, want := describeCaches(dir), "L1 32 KiB a core, L2 512 KiB a core, L3 32,768 KiB shared"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
