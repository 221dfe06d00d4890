//go:build freestanding || unix

package main

import (
	"sync/atomic"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/info"
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/extract"
	"github.com/sheaf/sheaf/internal/extract/system"
	"github.com/sheaf/sheaf/stub/internal/linked"
)

// An archive from this size on is slow enough to show its progress.
const longWork = 64 << 20

var job extract.Job

//go:noinline
func prepareJob(entries []container.Entry) {
	job.Archive, job.Codecs, job.Entries, job.Overwrite = self, linked.Codecs, entries, given(flagOverwrite)
	job.Warn = say
	if self.Size >= longWork && !given(flagQuiet) && system.Stderr().IsTerminal() {
		job.Progress = showProgress
	}
}

// prepareWholeJob decodes the directory and, if asked, verifies every checksum, while it decodes the first dictionary.
//
//go:noinline
func prepareWholeJob(verify bool) {
	var all []container.Entry
	job.Archive, job.Codecs = self, linked.Codecs
	meanwhile(job.Prepare, func() {
		all = entries()
		if verify {
			must(self.CheckRecords(nil))
		}
	})
	prepareJob(all)
}

// meanwhile does what is needed on another thread, while this one gets a head start on what comes next.
// With one core that would gain nothing, and only what is needed is done.
//
//go:noinline
func meanwhile(headStart, needed func()) {
	var thread system.Thread
	if system.HasSecondCore() && thread.Start(needed) {
		headStart()
		thread.Wait()
	} else {
		needed()
	}
}

var progress atomic.Int64

func showProgress(bytes int) {
	now := progress.Add(int64(bytes))
	if percent := now * 100 / self.Size; percent > (now-int64(bytes))*100/self.Size {
		tell(wire.Decimal(percent) + "%\r")
	}
}

// report names each failure of the job, and returns whether there was none.
//
//go:noinline
func report(failures []extract.Failure, err error, subject string) (ok bool) {
	if job.Progress != nil {
		tell("    \r")
	}
	var exists, full bool
	for _, f := range failures {
		complain(f.Name, f.Err)
		exists, full = exists || f.Err == extract.ErrExists, full || f.Err == system.ErrFull
	}
	if err != nil {
		complain(subject, err)
	}
	if exists {
		hint("--overwrite replaces what exists")
	}
	if full {
		hint(elsewhere)
	}
	return err == nil && len(failures) == 0
}

// elsewhere is the advice for a target that will not do.
var elsewhere = "choose another folder with --target"

//go:noinline
func conclude(verb, place string) {
	if !given(flagQuiet) {
		say(verb + info.Total(job.Entries).Contents() + place)
	}
}

func check() int {
	prepareWholeJob(true)
	if failures, err := job.Check(); !report(failures, err, "") {
		return failed
	}
	conclude("intact: ", "")
	return done
}

func extractOnly() int {
	if self.Run == "" && len(commandArgs) > 0 {
		misused("this archive has no command to pass arguments to")
	}
	prepareWholeJob(false)
	begin()
	if _, ok := extractToStay(); !ok {
		return failed
	}
	return done
}

// begin is the last step before anything is written.
//
//go:noinline
func begin() {
	if linked.Has(container.NeedInstaller) && self.License != "" && !given(flagAccept) {
		askConsent()
	}
	if linked.Has(container.NeedInstaller) {
		chooseDestination()
	}
	system.CatchSignals()
	job.Stopped = system.Interrupted
}

// extractToStay extracts into the user's target, or else into a new folder.
//
//go:noinline
func extractToStay() (target string, ok bool) {
	target = values[flagTarget]
	if target == "" {
		target = makeTarget()
	}
	failures, err := job.Extract(target)
	if report(failures, err, target) {
		conclude("extracted ", ", into "+system.Spelled(target))
		return target, true
	}
	if err == nil || err == extract.ErrStopped {
		say("what could be written is in " + system.Spelled(target) + ", and each file there is whole")
	}
	if err == extract.ErrStopped {
		hint("to finish, run this again with --target and --overwrite")
	}
	return target, false
}

//go:noinline
func cannotMake(folder string, err error) {
	complain("cannot make the folder "+folder, err)
	hint(elsewhere)
	finish(failed)
}

// programStem returns the executable's name without its extension.
func programStem() string {
	stem := system.ProgramName()
	for i := len(stem) - 1; i > 0; i-- {
		if stem[i] == '.' {
			// What follows the dot in tool-1.2 is no extension.
			if i+1 < len(stem) && stem[i+1] > '9' {
				stem = stem[:i]
			}
			break
		}
	}
	return stem
}

// makeTarget makes a folder of a name that is free: docs, docs-2 and so on for docs.run.
func makeTarget() string {
	stem := programStem()
	var taken string // by the run before this one
	for n, name := int64(2), stem; ; n++ {
		switch err := system.MakeFolder(name, 0o777); err {
		case nil:
			if taken != "" && job.Sweep(taken) {
				say(taken + " is unfinished: the extraction into it was killed")
			}
			return name
		case system.ErrExists:
			taken = name
			name = stem + "-" + wire.Decimal(n)
		default:
			cannotMake(name, err)
		}
	}
}
