package container_test

import (
	"slices"
	"testing"

	"github.com/sheaf/sheaf/internal/decode/container"
)

func runsOf(pieces []container.Piece) []int {
	return container.Tasks{Count: len(pieces), Pieces: func(i int) []container.Piece { return pieces[i : i+1] }}.Runs()
}

func TestRunsShortenTowardTheEnd(t *testing.T) {
	runs := runsOf(slices.Repeat([]container.Piece{{Size: 60 << 10}}, 200))
	first, last := runs[1]-runs[0], runs[len(runs)-1]-runs[len(runs)-2]
	if runs[0] != 0 || runs[len(runs)-1] != 200 || !slices.IsSorted(runs) || first != 16 || last < 1 || last > 2 {
		t.Errorf("runs %v", runs)
	}
}

func TestRunsKeepBundlesWholeAndDictionariesApart(t *testing.T) {
	bundled := func(offset int64) container.Piece {
		return container.Piece{Span: container.Span{Offset: offset, Length: 9}, Inner: 1, Size: 2 << 20}
	}
	page := func(dictionary int64) container.Piece {
		return container.Piece{Dictionary: container.Span{Offset: dictionary, Length: 9}, Size: 10, Number: 1}
	}
	got := runsOf([]container.Piece{bundled(0), bundled(0), bundled(0), bundled(9), page(20), page(20), page(90)})
	if want := []int{0, 3, 4, 6, 7}; !slices.Equal(got, want) {
		t.Errorf("runs %v, want %v", got, want)
	}
}
