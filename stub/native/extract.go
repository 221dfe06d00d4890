package main

import (
	"sync/atomic"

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
func prepareJob() {
	job.Archive, job.Codecs, job.Entries, job.Overwrite = self, linked.Codecs, entries(), given(flagOverwrite)
	job.Warn = say
	if self.Size >= longWork && !given(flagQuiet) && system.Stderr().IsTerminal() {
		job.Progress = showProgress
	}
}

// prepareCheckedJob also verifies every checksum, on another thread while this one decodes the directory.
//
//go:noinline
func prepareCheckedJob() {
	var err error
	var thread system.Thread
	verify := func() { err = self.CheckRecords(nil) }
	started := thread.Start(verify)
	if prepareJob(); started {
		thread.Wait()
	} else {
		verify()
	}
	must(err)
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
		hint(elsewhere())
	}
	return err == nil && len(failures) == 0
}

//go:noinline
func elsewhere() string {
	if temporary {
		return "set " + system.TempVariable + " to another folder, or choose one with --target"
	}
	return "choose another folder with --target"
}

//go:noinline
func conclude(verb, place string) {
	if !given(flagQuiet) {
		say(verb + info.Contents(job.Entries) + place)
	}
}

func check() int {
	prepareCheckedJob()
	if failures, err := job.Check(); !report(failures, err, "") {
		return failed
	}
	conclude("intact: ", "")
	return done
}

// temporary says that the target is an installer's private folder, which goes when the command has ended.
var temporary bool

// extractAll extracts, and runs an installer's command.
func extractAll() int {
	runs := self.Run != "" && !given(flagNoexec)
	if self.Run == "" && len(commandArgs) > 0 {
		misused("this archive has no command to pass arguments to")
	}
	if runs {
		prepareCheckedJob()
	} else {
		prepareJob()
	}
	if self.License != "" && !given(flagAccept) {
		askConsent()
	}
	system.CatchSignals()
	job.Stopped = system.Interrupted
	target := values[flagTarget]
	if target == "" {
		temporary = runs && !given(flagKeep)
		target = makeTarget()
	}
	status := failed
	failures, err := job.Extract(target)
	if report(failures, err, target) {
		if status = done; !temporary {
			conclude("extracted ", ", into "+target)
		}
		if runs {
			status = runCommand(target)
		}
	} else if !temporary && (err == nil || err == extract.ErrStopped) {
		say("what could be written is in " + target + ", and each file there is whole")
		if err != nil {
			hint("to finish, run this again with --target and --overwrite")
		}
	}
	if temporary {
		if err := system.RemoveTree(target); err != nil {
			complain("cannot remove "+target, err)
		}
	}
	return status
}

// makeTarget makes a folder of a name that is free: docs, docs-2 and so on for docs.run.
func makeTarget() string {
	stem, mode := system.ProgramName(), uint16(0o777)
	for i := len(stem) - 1; i > 0; i-- {
		if stem[i] == '.' {
			// What follows the dot in tool-1.2 is no extension.
			if i+1 < len(stem) && stem[i+1] > '9' {
				stem = stem[:i]
			}
			break
		}
	}
	if temporary {
		stem, mode = system.TempFolder()+"/sheaf-"+wire.Decimal(int64(system.Random())), 0o700
	}
	var taken string // by the run before this one
	for n, name := int64(2), stem; ; n++ {
		switch err := system.MakeFolder(name, mode); err {
		case nil:
			if taken != "" && job.Sweep(taken) {
				say(taken + " is unfinished: the extraction into it was killed")
			}
			return name
		case system.ErrExists:
			taken = name
			name = stem + "-" + wire.Decimal(n)
		default:
			complain("cannot make the folder "+name, err)
			hint(elsewhere())
			finish(failed)
		}
	}
}
