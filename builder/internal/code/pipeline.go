package code

import (
	"context"
	"runtime"
)

// pipeline codes batches at the same time, and hands them on in the order that they came.
// It belongs to one goroutine. A job cannot be interrupted, so after an error it is left to end by itself.
type pipeline struct {
	ctx     context.Context
	place   func(*codedBatch) error
	running []chan result
}

type result struct {
	batch *codedBatch
	err   error
}

func newPipeline(ctx context.Context, place func(*codedBatch) error) *pipeline {
	return &pipeline{ctx: ctx, place: place}
}

// submit starts a job as one of at most workers.
func (p *pipeline) submit(workers int, job func() (*codedBatch, error)) error {
	if err := p.waitUntil(min(workers, runtime.GOMAXPROCS(0)) - 1); err != nil {
		return err
	}
	finished := make(chan result, 1)
	p.running = append(p.running, finished)
	go func() {
		batch, err := job()
		finished <- result{batch, err}
	}()
	return nil
}

func (p *pipeline) drain() error { return p.waitUntil(0) }

func (p *pipeline) waitUntil(running int) error {
	for ; len(p.running) > running; p.running = p.running[1:] {
		select {
		case <-p.ctx.Done():
			return p.ctx.Err()
		case r := <-p.running[0]:
			if r.err == nil {
				r.err = p.place(r.batch)
			}
			if r.err != nil {
				return r.err
			}
		}
	}
	return nil
}
