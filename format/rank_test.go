package format_test

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/sheaf/sheaf/builder"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/testkit/archivetest"
)

type countedReads struct {
	io.ReaderAt
	reads atomic.Int64
}

func (c *countedReads) ReadAt(p []byte, offset int64) (int, error) {
	c.reads.Add(1)
	return c.ReaderAt.ReadAt(p, offset)
}

func TestRepeatedRankingsShareTheirWork(t *testing.T) {
	files := archivetest.Files{"a.txt": strings.Repeat("An apple a day.\n", 10_000), "b.txt": "An apple or a pear.\n"}
	packed := archivetest.Pack(t, files.FS(), builder.Options{})
	file := &countedReads{ReaderAt: bytes.NewReader(packed)}
	a, err := format.Open(file, int64(len(packed)))
	if err != nil {
		t.Fatal(err)
	}
	first, err := a.Rank(t.Context(), "apple", 0)
	if err != nil || first.Total != 2 {
		t.Fatalf("got %+v, %v", first, err)
	}
	file.reads.Store(0)
	var callers sync.WaitGroup
	for range 4 {
		callers.Go(func() {
			if again, err := a.Rank(t.Context(), "apple", 0); err != nil || !reflect.DeepEqual(again, first) {
				t.Errorf("got %+v, %v; want %+v", again, err, first)
			}
		})
	}
	callers.Wait()
	if n := file.reads.Load(); n > 0 {
		t.Errorf("later rankings read the archive %d times", n)
	}
}

func TestRankingWithoutABaseSpoilsNoLaterOne(t *testing.T) {
	files := archivetest.Files{"a.txt": strings.Repeat("An apple a day.\n", 10_000)}
	base := archivetest.Open(t, archivetest.Pack(t, files.FS(), builder.Options{}))
	update := archivetest.Open(t, archivetest.Pack(t, files.FS(), builder.Options{Base: base, BaseName: "old"}))
	if _, err := update.Rank(t.Context(), "apple", 0); !errors.Is(err, format.ErrBase) {
		t.Errorf("with no base: %v", err)
	}
	if err := update.SetBase(base); err != nil {
		t.Fatal(err)
	}
	if ranking, err := update.Rank(t.Context(), "apple", 0); err != nil || ranking.Total != 1 {
		t.Errorf("got %+v, %v", ranking, err)
	}
}
