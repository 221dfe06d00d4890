// Package heaptune fits Go's heap to a command that mostly runs for milliseconds, and sometimes holds a gigabyte.
package heaptune

import (
	"os"
	"runtime"
	"runtime/debug"
)

const (
	// firstPercent puts the first collection at 48 MiB, which most commands never reach.
	firstPercent = 1200
	// laterPercent is below Go's 100, because a large heap is mostly arrays without pointers, which cost little to collect.
	laterPercent = 60
	// softLimit is for packing, where the heap may hold two runs of text.
	softLimit = 1280 << 20
)

// Collector sets the collector's pace, unless the environment has.
func Collector() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	debug.SetGCPercent(firstPercent)
	runtime.AddCleanup(new([64]byte), func(percent int) {
		debug.SetGCPercent(percent)
		debug.SetMemoryLimit(softLimit)
	}, laterPercent)
}
