package builder

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"io"

	"github.com/sheaf/sheaf/internal/encode/paging"
)

type digest [sha256.Size]byte

// survey looks at each file before any is coded: to give it a class, to find its twins,
// and to fail early on one that cannot be read or will not fit.
func (b *build) survey(ctx context.Context) error {
	digests, err := b.surveyFiles(ctx)
	if err != nil {
		return err
	}
	b.pairTwins(digests)
	return b.foreseeFit()
}

// surveyFiles classifies the files on all cores. It returns a digest for each, which is zero
// where no other file has the same size.
func (b *build) surveyFiles(ctx context.Context) ([]digest, error) {
	filesOfSize := map[int64]int{}
	for _, f := range b.files {
		filesOfSize[f.size]++
	}
	problems := make([]error, len(b.files))
	digests := make([]digest, len(b.files))
	// No job fails, so that one run names every problem. That leaves only the context's error, which firstProblems gives.
	_ = inParallel(ctx, maxWorkers, len(b.files), func() func(int) error {
		head := make([]byte, headSize)
		return func(i int) error {
			if f := b.files[i]; f.read != nil {
				mayHaveTwin := filesOfSize[f.size] > 1
				digests[i], problems[i] = b.surveyFile(ctx, f, head, mayHaveTwin)
			}
			return nil
		}
	})
	return digests, firstProblems(ctx, problems)
}

// pairTwins makes each file share the pieces of the first one that has the same bytes.
func (b *build) pairTwins(digests []digest) {
	firsts := map[digest]*file{}
	for i, f := range b.files {
		if hashed := digests[i] != (digest{}); !hashed || f.class == done {
			continue
		}
		if first := firsts[digests[i]]; first != nil {
			f.class = done
			f.twin = first
		} else {
			firsts[digests[i]] = f
		}
	}
}

func firstProblems(ctx context.Context, all []error) error {
	var problems []error
	for _, err := range all {
		if err != nil && len(problems) < maxProblems {
			problems = append(problems, err)
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return errors.Join(problems...)
}

// surveyFile reads the start of a file into head and classifies it. It hashes all of a file that may have a twin.
func (b *build) surveyFile(ctx context.Context, f *file, head []byte, mayHaveTwin bool) (sum digest, err error) {
	err = f.read(func(r io.Reader) error {
		n, err := io.ReadFull(r, head)
		if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
			return err
		}
		head = head[:n]
		if !mayHaveTwin {
			return nil
		}
		hash := sha256.New()
		hash.Write(head)
		if int64(n) < f.size {
			if _, err := io.Copy(&countingWriter{ctx: ctx, w: hash}, r); err != nil {
				return err
			}
		}
		hash.Sum(sum[:0])
		return nil
	})
	if err == nil && f.size > 0 {
		err = b.classify(f, head)
	}
	return sum, err
}

func (b *build) classify(f *file, head []byte) error {
	kind, err := paging.Sniff(f.Name, head, b.Encoding)
	if err != nil {
		return err
	}
	if !kind.Text || hasTinyPages(head) || onlyStartsAsText(f, kind) {
		f.setClass(classifyBinary(head, f.size))
		return nil
	}
	f.pages = func(visit func(page) error) error {
		return f.read(func(r io.Reader) error { return splitPages(r, kind, f.notingDoubt(visit)) })
	}
	f.setClass(prose)
	if !b.mayStandApart(f) {
		return nil
	}
	return splitPages(bytes.NewReader(head), kind, func(p page) error {
		if p.number == 1 {
			f.setClass(classifyText(p.Text, f.size))
		}
		return nil
	})
}

// onlyStartsAsText reports whether a long file is mostly binary after its head, as a tar file may be. Text takes many
// times the memory and time to code, which a short file can afford.
func onlyStartsAsText(f *file, kind paging.Kind) bool {
	const samples, worthSampling = 16, 16 << 20
	if f.size < worthSampling {
		return false
	}
	stride := f.size / samples
	binarySamples := 0
	f.visitSamples(stride/2, stride, func(sample []byte) bool {
		if !kind.Fits(sample) {
			binarySamples++
		}
		return true
	})
	return binarySamples > samples/2
}
