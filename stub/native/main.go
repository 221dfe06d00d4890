//go:build freestanding || unix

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
	useProcessor()
	chooseWindowOrConsole()
	// An app pays for the size of its stub at every start, so the stub that is only for apps has no options at all.
	if linked.Has(container.NeedApp) && !linked.Has(container.NeedInstaller) {
		locateSelf()
		openSelf()
		becomeApp()
		return
	}
	if linked.Has(container.NeedInstaller) {
		system.StandGuard()
	}
	locateSelf()
	// Only the header tells whether the arguments are ours or an app's. An encrypted archive is no app, and needs them first.
	if linked.Has(container.NeedApp) && !isEncrypted() {
		openSelf()
		if len(self.App) > 0 {
			becomeApp()
		}
	}
	joinConsole()
	onTerminal = system.Stdout().IsTerminal()
	parseFlags(system.Args())
	if given(flagHelp) {
		showHelp()
		finish(done)
	}
	if self == nil {
		openSelf()
	}
	if linked.Has(container.NeedDelta) && self.BaseEdition != "" && !given(flagList) && !given(flagInfo) {
		attachBase()
	}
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
	case inWindow():
		status = runInWindow()
	case linked.Has(container.NeedInstaller) && self.Run != "" && !given(flagNoexec):
		status = install()
	default:
		status = extractOnly()
	}
	finish(status)
}

func locateSelf() {
	file, size, err := system.OpenProgram()
	if err != nil {
		fail("cannot read this executable", err)
	}
	selfSize = size
	end, err := locate.End(&file, size)
	must(err)
	selfSource, selfEnd = &file, end
}

func isEncrypted() bool {
	start, _ := container.EncryptedSpan(selfSource, selfEnd)
	return start > 0
}

func openSelf() {
	var err error
	self, err = openContainer(selfSource, selfEnd, system.ProgramName())
	if err == container.ErrNoTrailer {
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
