// Command native is the program at the front of an executable archive. It extracts the container that follows it.
package main

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/locate"
	"github.com/sheaf/sheaf/internal/extract/system"
	"github.com/sheaf/sheaf/stub/internal/linked"
)

// Exit statuses.
const (
	done = iota
	failed
	wrongUsage
)

// self is the archive that this program carries, and selfSize the size of the whole executable.
var (
	self     *container.Archive
	selfSize int64
)

func main() {
	onTerminal = system.Stdout().IsTerminal()
	parseFlags(system.Args())
	if given(flagHelp) {
		showHelp()
		finish(done)
	}
	openSelf()
	status := done
	switch {
	case given(flagList):
		showNames()
	case given(flagInfo):
		showInfo()
	case given(flagCat):
		showFile(values[flagCat])
	case given(flagSearch):
		status = showHits(values[flagSearch])
	case given(flagCheck):
		status = check()
	default:
		status = extractAll()
	}
	finish(status)
}

func openSelf() {
	file, size, err := system.OpenProgram()
	if err != nil {
		fail("cannot read this executable", err)
	}
	selfSize = size
	end, err := locate.End(&file, size)
	must(err)
	selfSource, selfEnd = &file, end
	if self, err = openContainer(&file, end, system.ProgramName()); err == container.ErrNoTrailer {
		say("the payload is missing or its end is damaged")
		hint("strip and similar tools remove it, and a broken download cuts it short: get a fresh copy")
		foundDamage = true
		finish(failed)
	}
	must(err)
}

//go:noinline
func newReader() *container.Reader { return container.NewReader(self, linked.Codecs()) }

// entries returns the directory without the views, which sort first.
//
//go:noinline
func entries() []container.Entry {
	all, err := self.Entries()
	must(err)
	for len(all) > 0 && all[0].IsView() {
		all = all[1:]
	}
	return all
}
