package input

import (
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"slices"

	"github.com/sheaf/sheaf/internal/work"
)

type digest [sha256.Size]byte

// Survey looks at each file before any is coded: to give it a class, to find its twins,
// and to fail early on one that cannot be read. It passes over a file that has its Text already.
func Survey(ctx context.Context, listed Files, by Classifier) (Files, error) {
	files := slices.Clone(listed)
	filesOfSize := map[int64]int{}
	for i := range files {
		filesOfSize[files[i].Size]++
	}
	problems := make([]error, len(files))
	digests := make([]digest, len(files))
	// No job fails, so that one run names every problem.
	err := work.EachWith(ctx, MaxWorkers, len(files), func() func(int) error {
		buffer := make([]byte, headSize)
		return func(i int) error {
			f := &files[i]
			if f.Bytes == nil || f.Text != nil {
				return nil
			}
			var head []byte
			head, digests[i], problems[i] = f.look(ctx, buffer, filesOfSize[f.Size] > 1)
			if problems[i] == nil && f.Size > 0 {
				*f, problems[i] = by.classify(*f, head, len(files))
			}
			return nil
		}
	})
	if err != nil {
		return nil, err
	}
	problems = slices.DeleteFunc(problems, func(err error) bool { return err == nil })
	if len(problems) > 0 {
		return nil, errors.Join(problems[:min(len(problems), maxProblems)]...)
	}
	pairTwins(files, digests)
	return files, nil
}

// look reads the start of a file into buffer. It hashes all of a file that may have a twin, and else returns a zero digest.
func (f *File) look(ctx context.Context, buffer []byte, mayHaveTwin bool) (head []byte, sum digest, err error) {
	err = f.Bytes.Read(func(r io.Reader) error {
		n, err := io.ReadFull(r, buffer)
		if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
			return err
		}
		head = buffer[:n]
		if !mayHaveTwin {
			return nil
		}
		hash := sha256.New()
		hash.Write(head)
		if int64(n) < f.Size {
			if _, err := io.Copy(hash, work.Reader(ctx, r)); err != nil {
				return err
			}
		}
		hash.Sum(sum[:0])
		return nil
	})
	return head, sum, err
}

// pairTwins makes each file share the pieces of the first one that has the same bytes.
func pairTwins(files Files, digests []digest) {
	firsts := map[digest]string{}
	for i := range files {
		f := &files[i]
		if hashed := digests[i] != (digest{}); !hashed || !f.NeedsCoding() {
			continue
		}
		if first, seen := firsts[digests[i]]; seen {
			f.Twin = first
		} else {
			firsts[digests[i]] = f.Name
		}
	}
}
