//go:build !unix

package pdf

import "time"

var started = time.Now()

// processorTime is the clock's here. A pause of any length still counts as one tick.
func processorTime() time.Duration { return time.Since(started) }
