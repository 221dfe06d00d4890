package code

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/cost"
	"github.com/sheaf/sheaf/internal/encode/jpegenc"
	"github.com/sheaf/sheaf/internal/encode/streams"
	"github.com/sheaf/sheaf/internal/work"
)

const (
	// readerRoom is as many bytes of JPEG pictures as the reader decodes without a wait that shows.
	readerRoom = 512 << 10
	// readerBundle takes the place of compressedBundle there, since a page may show pictures from many bundles.
	readerBundle = 128 << 10
	// longestInner bounds a picture inside another file, because recipes keep several chunks of their sources in memory.
	longestInner = 8 << 20
	// picturesPerChunk is enough for the model to learn from. More would keep two threads from sharing the work.
	picturesPerChunk = 512 << 10
	// pictureDecoder is about what the decoder adds to an extractor, or to one that has to be of a larger variant for it.
	pictureDecoder = 20 << 10
)

// stretch is a part of a file.
type stretch struct{ start, end int64 }

// pictures says which JPEG pictures are coded by their coefficients. Its zero value codes none.
type pictures struct {
	// room is the most bytes of them in one chunk.
	room int
	// places has them for the files that are cut by them. Others may have pictures too, which are coded if a chunk has them whole.
	places map[*input.File][]stretch
}

// pictureRoom returns the most bytes of pictures that the options allow in one chunk.
func (o Options) pictureRoom() int {
	switch {
	case o.Method != blobenc.Auto || o.Level == codec.Fast:
		return 0
	case o.ForReader:
		return readerRoom
	}
	return jpegenc.MaxPicture
}

// findPictures returns those of the files that are to be coded, if together they pay for their decoder and its time.
func (c *coder) findPictures(ctx context.Context) (pictures, error) {
	found := pictures{room: c.pictureRoom(), places: map[*input.File][]stretch{}}
	var files []*input.File
	for i := range c.plan.Files {
		if f := &c.plan.Files[i]; found.room > 0 && c.plan.NeedsCoding(f) && (f.Class == input.Binary || f.Class == input.Compressed) {
			files = append(files, f)
		}
	}
	places := make([][]stretch, len(files))
	err := work.EachWith(ctx, input.HeavyWorkers, len(files), func() func(int) error {
		finder := pictureFinder{room: int64(found.room)}
		return func(i int) (err error) {
			places[i], err = finder.find(ctx, files[i])
			return err
		}
	})
	var total, longest int64
	for i, f := range files {
		for _, p := range places[i] {
			total += p.end - p.start
			longest = max(longest, p.end-p.start)
		}
		found.places[f] = places[i]
	}
	gain := cost.Gain(c.Level, cost.JPEGSaving(total), max(cost.JPEG(total), cost.JPEG(longest).Alone()))
	if gain <= 0 || c.HasExtractor && gain <= pictureDecoder {
		return pictures{}, err
	}
	return found, err
}

type pictureFinder struct {
	room   int64
	window []byte
}

// find returns the pictures of a file that is one, or is of a kind that often holds some.
func (p *pictureFinder) find(ctx context.Context, f *input.File) (found []stretch, err error) {
	head, err := f.Head(1 << 10)
	isPicture := jpegenc.HasSignature(head)
	switch {
	case err != nil:
		return nil, err
	case isPicture && f.Size <= p.room:
		return []stretch{{0, f.Size}}, nil
	case !isPicture && !f.IsParts() && !streams.MayHave(head):
		return nil, nil
	}
	longest := p.room
	if !isPicture {
		longest = min(longest, longestInner)
	}
	err = f.InAnyOrder(func(r io.ReaderAt) error {
		// Windows overlap by the longest picture, so that each is whole in one.
		for at := int64(0); ctx.Err() == nil; {
			size := min(f.Size-at, 3*longest)
			p.window = slices.Grow(p.window[:0], int(size))[:size]
			if n, err := r.ReadAt(p.window, at); n < len(p.window) {
				if errors.Is(err, io.EOF) {
					return input.ErrChanged(f.Name)
				}
				return err
			}
			next := at + size - longest
			for start, end := range jpegenc.Pictures(p.window) {
				if int64(end-start) <= longest {
					found = append(found, stretch{at + int64(start), at + int64(end)})
				}
				next = max(next, at+int64(end))
			}
			if at+size == f.Size {
				break
			}
			at = next
		}
		return ctx.Err()
	})
	return found, err
}

// chunkEnds cuts a file into chunks of about share bytes, without cutting any of its pictures.
func chunkEnds(size, share int64, pictures []stretch) (ends []int64) {
	// What follows the last picture, if it is as short as this, is not worth a chunk.
	const shortTail = 64 << 10
	var start, held int64
	cut := func(at int64) {
		ends = append(ends, at)
		start, held = at, 0
	}
	for i, p := range pictures {
		for p.start-start > share {
			cut(start + share)
		}
		if p.start > start && p.end-start > share || held > 0 && held+p.end-p.start > picturesPerChunk {
			cut(p.start)
		}
		held += p.end - p.start
		if i == len(pictures)-1 && size-p.end <= shortTail && size-start <= codec.MaxChunk {
			cut(size)
		} else if p.end-start > share {
			cut(p.end)
		}
	}
	for start < size {
		cut(min(start+share, size))
	}
	return ends
}

// longestFirst moves the long pictures to the front, the longest first. Then the threads of an extractor finish together,
// and its buffers, which it cannot free, need not grow.
func (p pictures) longestFirst(files []*input.File) {
	length := func(f *input.File) int64 {
		if len(p.places[f]) == 1 && f.Size > compressedBundle {
			return f.Size
		}
		return 0
	}
	slices.SortStableFunc(files, func(a, b *input.File) int { return cmp.Compare(length(b), length(a)) })
}
