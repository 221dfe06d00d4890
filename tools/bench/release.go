package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// releaseCommit is the first release. On request it is built as a peer, so that a gain or a loss since then is a ratio on any machine.
const releaseCommit = "22973d8"

// releasePeer is its name in the tables.
const releasePeer = "release " + releaseCommit

// releaseFigure is figure, for a comparison with the release. That is measured only on request.
func (b *bench) releaseFigure(label string, measure func() row) {
	if b.history || b.releaseProgram != "" {
		b.figure(label, measure)
	}
}

// release returns the path of the first release's command, which it builds from the repository's history
// unless it was given one.
func (b *bench) release() string {
	if b.releaseProgram != "" {
		return must(filepath.Abs(b.releaseProgram))
	}
	return b.once(releaseCommit, "sheaf", func(out string) {
		git := tool("git")
		if exec.Command(git, "cat-file", "-e", releaseCommit+"^{commit}").Run() != nil {
			check(lacking("to be run in a clone that has commit " + releaseCommit))
		}
		root := strings.TrimSpace(string(b.run(cmd(git, "rev-parse", "--show-toplevel")).stdout))
		source := filepath.Dir(b.fresh("source"))
		sourceTar := filepath.Join(source, "source.tar")
		b.run(cmd(git, "-C", root, "archive", "-o", sourceTar, releaseCommit))
		b.run(cmd(tool("tar"), "-xf", sourceTar, "-C", source))
		b.run(command{
			args: []string{"go", "build", "-C", source, "-trimpath", "-buildvcs=false", "-o", out, "."},
			env:  append(os.Environ(), "CGO_ENABLED=0", "GOWORK=off"),
		})
	})
}

// releasePackCommand is packCommand, run by the first release.
func (b *bench) releasePackCommand(f *folder, out string, flags ...string) command {
	c := b.packCommand(f, out, flags...)
	c.args[0] = b.release()
	return c
}

// releasePacked is packed, by the first release.
func (b *bench) releasePacked(f *folder, extension string, flags ...string) string {
	return b.once(releaseCommit+f.path+strings.Join(flags, " "), "packed"+extension, func(out string) {
		b.run(b.releasePackCommand(f, out, flags...))
	})
}
