package work_test

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/sheaf/sheaf/internal/work"
)

func TestEachJobIsDoneOnce(t *testing.T) {
	done := make([]int, 1000)
	work.Do(work.AllCores, len(done), func(i int) { done[i]++ })
	if slices.Min(done) != 1 || slices.Max(done) != 1 {
		t.Errorf("jobs were done from %d to %d times", slices.Min(done), slices.Max(done))
	}
}

func TestAnErrorStopsTheJobs(t *testing.T) {
	broken := errors.New("broken")
	var started atomic.Int64
	err := work.Each(t.Context(), 1, 100, func(i int) error {
		started.Add(1)
		if i == 3 {
			return broken
		}
		return nil
	})
	if !errors.Is(err, broken) || started.Load() != 4 {
		t.Errorf("got %v after %d jobs", err, started.Load())
	}
}

func TestAnEndedContextStopsEverything(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, read := work.Reader(ctx, strings.NewReader("text")).Read(make([]byte, 1))
	_, written := work.NewWriter(ctx, io.Discard).Write([]byte("text"))
	each := work.Each(ctx, 2, 5, func(int) error { return errors.New("a job ran") })
	for _, err := range []error{read, written, each} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}
