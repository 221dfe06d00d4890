package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// bench is one run. As in a test, a step that fails gives up on the figure being measured, and the run goes on.
type bench struct {
	options
	ctx    context.Context
	log    io.Writer
	inputs []*folder
	rows   []row             // of the current section
	made   map[string]string // paths of files that several figures use
	paths  int
}

// givenUp is the panic that ends a figure.
type givenUp struct{ error }

func check(err error) {
	if err != nil {
		panic(givenUp{err})
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func expect(ok bool, format string, args ...any) {
	if !ok {
		check(fmt.Errorf(format, args...))
	}
}

// attempt returns why work gave up, if it did.
func attempt(work func()) (err error) {
	defer func() {
		switch p := recover().(type) {
		case nil:
		case givenUp:
			err = p.error
		default:
			panic(p)
		}
	}()
	work()
	return nil
}

// try runs work, which adds rows. If it gives up, a row with this label says why.
func (b *bench) try(label string, work func()) {
	if b.ctx.Err() != nil {
		return
	}
	fmt.Fprintln(b.log, "measuring:", label)
	if err := attempt(work); err != nil {
		b.add(row{figure: label, problem: err})
	}
}

// figure adds the one row that measure returns.
func (b *bench) figure(label string, measure func() row) {
	b.try(label, func() {
		r := measure()
		r.figure = label
		b.add(r)
	})
}

func (b *bench) add(r row) { b.rows = append(b.rows, r) }

// scaled returns the size of a generated input, or a count of repetitions.
func (b *bench) scaled(n int64) int64 { return max(n/int64(b.shrink), 1) }

// fresh returns an unused path on disk that ends in name.
func (b *bench) fresh(name string) string {
	b.paths++
	dir := filepath.Join(b.disk, fmt.Sprint(b.paths))
	check(os.Mkdir(dir, 0o755))
	return filepath.Join(dir, name)
}

// once returns the path, ending in name, of a file that write makes the first time that key is asked for.
func (b *bench) once(key, name string, write func(path string)) string {
	key += "\x00" + name
	if b.made[key] == "" {
		path := b.fresh(name)
		write(path)
		b.made[key] = path
	}
	return b.made[key]
}

// build makes the program to measure, as a release does.
func (b *bench) build() {
	if b.sheaf != "" {
		b.sheaf = must(filepath.Abs(must(exec.LookPath(b.sheaf))))
		return
	}
	b.sheaf = b.fresh("sheaf")
	b.run(command{args: []string{"go", "build", "-o", b.sheaf, "github.com/sheaf/sheaf"}, env: append(os.Environ(), "CGO_ENABLED=0")})
}

// method describes the machine and the measuring.
func (b *bench) method() string {
	clock := "elapsed"
	if b.cpu {
		clock = "processor"
	}
	lines := []string{
		fmt.Sprintf("Measured on %d cores of %s, %s/%s, with %s.", runtime.NumCPU(), processor(), runtime.GOOS, runtime.GOARCH, runtime.Version()),
		"Times are " + clock + " times of whole processes with a warm cache: medians of runs in turn with the peer, and single runs at scale.",
		"Processor time is that of all threads and child processes together.",
		"A ratio is sheaf's figure over the peer's.",
	}
	if versions := peerVersions(); versions != "" {
		lines = append(lines, "Peers: "+versions+".")
	}
	if b.shrink > 1 {
		lines = append(lines, fmt.Sprintf("**A trial: generated inputs and repetitions are divided by %d.**", b.shrink))
	}
	return strings.Join(lines, "\n") + "\n"
}
