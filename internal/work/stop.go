package work

import (
	"context"
	"io"
)

// Reader returns a reader that fails once the context has ended.
func Reader(ctx context.Context, r io.Reader) io.Reader { return reader{ctx, r} }

type reader struct {
	ctx context.Context
	r   io.Reader
}

func (r reader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.r.Read(p)
}

// Writer counts what it passes on, and fails once its context has ended.
type Writer struct {
	ctx     context.Context
	w       io.Writer
	Written int64
}

// NewWriter returns a Writer to w.
func NewWriter(ctx context.Context, w io.Writer) *Writer { return &Writer{ctx: ctx, w: w} }

func (w *Writer) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.w.Write(p)
	w.Written += int64(n)
	return n, err
}
