// Package work spreads jobs over the cores, and lets a context stop long reads and writes.
package work

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// AllCores sets no limit on the workers but the number of cores.
const AllCores = 1 << 20

// Each does count jobs, in about their order, on at most workers goroutines. It starts no more of them
// after the first error or the end of the context, and returns that.
func Each(ctx context.Context, workers, count int, job func(i int) error) error {
	return EachWith(ctx, workers, count, func() func(int) error { return job })
}

// EachWith is Each for jobs that reuse buffers: each goroutine calls newWorker once.
func EachWith(ctx context.Context, workers, count int, newWorker func() (job func(i int) error)) error {
	group, stopped := errgroup.WithContext(ctx)
	var taken atomic.Int64
	for range min(workers, runtime.GOMAXPROCS(0), count) {
		group.Go(func() error {
			job := newWorker()
			for stopped.Err() == nil {
				i := int(taken.Add(1) - 1)
				if i >= count {
					break
				}
				if err := job(i); err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// Do is Each for jobs that can neither fail nor be stopped.
func Do(workers, count int, job func(i int)) {
	_ = Each(context.Background(), workers, count, func(i int) error {
		job(i)
		return nil
	})
}
