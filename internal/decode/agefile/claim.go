//go:build !freestanding || !wasm

package agefile

import "sync/atomic"

// claim is a lock that is tried and never waited for.
type claim struct{ taken atomic.Bool }

func (c *claim) take() bool { return c.taken.CompareAndSwap(false, true) }
func (c *claim) release()   { c.taken.Store(false) }
