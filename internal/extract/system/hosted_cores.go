//go:build !freestanding

package system

import "runtime"

// HasSecondCore reports whether another thread could run at the same time as this one.
func HasSecondCore() bool { return runtime.GOMAXPROCS(0) > 1 }
