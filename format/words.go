package format

import (
	"context"
	"iter"

	"github.com/sheaf/sheaf/internal/words/wordlist"
)

// Words yields the archive's words that start with prefix, in any case. An error ends the sequence.
//
// If the archive's one text is a sorted list, they are its entries in its own order, and only the blocks that
// can hold the prefix are decoded. Otherwise they are the distinct runs of letters and digits in its texts,
// with the entries of any packed lists, sorted without regard to case.
func (a *Archive) Words(ctx context.Context, prefix string) iter.Seq2[string, error] {
	return wordlist.Words(ctx, a.inner(), prefix)
}
