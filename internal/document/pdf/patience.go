package pdf

import (
	"context"
	"sync/atomic"
	"time"
)

// patience ends a context once so much work has been done. It goes by the processor and not by the clock, so that a pause or a
// busy machine costs no document its text.
type patience struct {
	left atomic.Int64 // a time.Duration
	stop context.CancelCauseFunc
}

func withPatience(ctx context.Context, limit time.Duration, cause error) (context.Context, *patience) {
	const tick = 100 * time.Millisecond
	p := &patience{}
	ctx, p.stop = context.WithCancelCause(ctx)
	p.reset(limit)
	go func() {
		ticker := time.NewTicker(tick)
		defer ticker.Stop()
		for before := processorTime(); p.left.Load() > 0; {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			// The time is that of the whole process, of which one thread can have had no more than a tick.
			now := processorTime()
			p.left.Add(-int64(min(now-before, tick)))
			before = now
		}
		p.stop(cause)
	}()
	return ctx, p
}

func (p *patience) reset(limit time.Duration) { p.left.Store(int64(limit)) }
