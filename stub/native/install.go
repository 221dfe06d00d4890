//go:build freestanding || unix

package main

import (
	"github.com/sheaf/sheaf/internal/decode/wire"
	"github.com/sheaf/sheaf/internal/extract"
	"github.com/sheaf/sheaf/internal/extract/system"
)

// The name of an installer's temporary folder is these two with a number between them.
const temporaryPrefix, temporarySuffix = "sheaf-", ".tmp"

// install extracts, runs the archive's command, and ends as that did.
func install() int {
	prepareWholeJob(true)
	begin()
	status := failed
	if given(flagTarget) || given(flagKeep) {
		if target, ok := extractToStay(); ok {
			system.Hold(target, system.Shared)
			status = runCommand(target, false)
		}
	} else {
		status = installFromTemporary()
	}
	system.EndAsCommand()
	return status
}

func installFromTemporary() int {
	elsewhere = "set " + system.TempVariable + " to another folder, or choose one with --target"
	removeAbandoned()
	folder, lock, held := makeTemporary()
	status := failed
	if failures, err := job.Extract(folder); report(failures, err, folder) {
		status = runCommand(folder, true)
	}
	if held {
		lock.Close()
	}
	if err := system.RemoveTree(folder); err != nil && err != system.ErrNotFound {
		complain("cannot remove "+folder, err)
	}
	return status
}

// makeTemporary holds the folder that it makes, which keeps other installers and cleaners out of it.
func makeTemporary() (folder string, lock system.File, held bool) {
	for n := int64(system.Random()); ; n++ {
		folder = system.TempFolder() + "/" + temporaryPrefix + wire.Decimal(n) + temporarySuffix
		switch err := system.MakeFolder(folder, 0o700); err {
		case nil:
			// Until it is held, another installer may take it for abandoned.
			lock, held = system.Hold(folder, system.Shared)
			if system.Stat(folder).Exists {
				return folder, lock, held
			}
		case system.ErrExists:
		default:
			cannotMake(folder, err)
		}
	}
}

// removeAbandoned removes the user's temporary folders that no installer holds: theirs was killed with its guard.
func removeAbandoned() {
	for _, name := range system.ListFolder(system.TempFolder()) {
		if !extract.IsNumbered(name, temporaryPrefix, temporarySuffix) {
			continue
		}
		path := system.TempFolder() + "/" + name
		if s := system.Stat(path); s.IsFolder && s.Mine {
			removeIfAbandoned(path)
		}
	}
}

// removeIfAbandoned leaves what it cannot remove to the next installer.
func removeIfAbandoned(path string) {
	isEmpty := len(system.ListFolder(path)) == 0
	lock, abandoned := system.Hold(path, system.Alone)
	switch {
	case !abandoned:
	case isEmpty:
		// It may be new. Its installer then waits for the lock, and finds it gone.
		_ = system.RemoveTree(path)
		lock.Close()
	default:
		lock.Close() // Windows lists no folder that is held Alone
		_ = system.RemoveTree(path)
	}
}

func runCommand(folder string, temporary bool) int {
	hideWindow()
	status, err := system.Run(folder, self.Run, commandArgs, temporary)
	if err != nil {
		complain("cannot run "+self.Run, err)
		return failed
	}
	if status != done && system.ForbidsPrograms(folder) {
		say(folder + " is on a file system that is mounted noexec, where no program can run")
		hint(elsewhere)
	}
	return status
}
