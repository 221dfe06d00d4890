package streams

import (
	"bytes"
	"io"
	"math/bits"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/deflate"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/cost"
)

const (
	// A group is judged by about sampleSize bytes of content, in a few stretches, and by no more than sliceSize of one stream.
	sampleSize, sampleStretches, sliceSize = 512 << 10, 4, 128 << 10
	// recipeCost is about the bytes that tell of one stream.
	recipeCost = 8
)

// groupKey joins the streams that our codecs should do alike on.
type groupKey struct {
	kind Kind
	// expansion is the logarithm of how much deflate has shrunk the content, which tells a photograph from a drawing.
	expansion int
}

func (s *Stream) group() groupKey {
	if s.kind != Other {
		return groupKey{kind: s.kind}
	}
	return groupKey{s.kind, bits.Len64(uint64(s.content / s.length))}
}

// Group is streams that are judged by one sample.
type Group struct {
	kind    Kind
	members []*Stream
	// The sample: slices of content, and the same as deflate has them.
	contents, streams []byte
	// What the content is coded in, and what the stream is if it stays, for each byte of a stream.
	opened, closed float64
}

// Appraisal judges by coded samples which streams are worth opening. Its steps are Add for each file, Pick, Sample for each
// file, Code for each group, and then Choose for each file.
type Appraisal struct {
	Level  codec.Level
	Groups []*Group

	byKey  map[groupKey]*Group
	picked map[*Stream]bool
	inflater
	encoder deflate.Encoder
}

// Add sorts the streams of a file into the groups. One that has streams inside it is judged by those.
func (a *Appraisal) Add(streams []Stream) {
	if a.byKey == nil {
		a.byKey, a.picked = map[groupKey]*Group{}, map[*Stream]bool{}
	}
	for i := range streams {
		s := &streams[i]
		if len(s.inner) > 0 {
			a.Add(s.inner)
			continue
		}
		if a.byKey[s.group()] == nil {
			a.byKey[s.group()] = &Group{kind: s.kind}
			a.Groups = append(a.Groups, a.byKey[s.group()])
		}
		g := a.byKey[s.group()]
		g.members = append(g.members, s)
	}
}

// Pick chooses the samples. They are runs of neighbours, since those gain from each other when all are coded.
func (a *Appraisal) Pick() {
	for _, g := range a.Groups {
		var total, at, taken int64
		for _, s := range g.members {
			total += min(s.content, sliceSize)
		}
		for _, s := range g.members {
			size := min(s.content, sliceSize)
			if due := (at*sampleStretches/(total+1) + 1) * sampleSize / sampleStretches; taken < due || total <= sampleSize {
				a.picked[s] = g.kind != Compressed
				taken += size
			}
			at += size
		}
	}
}

// Wants reports whether any of a file's streams is in a sample.
func (a *Appraisal) Wants(streams []Stream) bool {
	for i := range streams {
		if a.picked[&streams[i]] || a.Wants(streams[i].inner) {
			return true
		}
	}
	return false
}

// Sample reads those of a file's streams that were picked.
func (a *Appraisal) Sample(file io.ReaderAt, streams []Stream) error {
	var buffer bytes.Buffer
	for i := range streams {
		s := &streams[i]
		if !a.Wants(streams[i : i+1]) {
			continue
		}
		if _, ok := a.inflate(&buffer, reader(file, s.spans), MaxContent); !ok {
			return ErrChanged
		}
		if err := a.Sample(bytes.NewReader(buffer.Bytes()), s.inner); err != nil {
			return err
		}
		if len(s.inner) == 0 {
			a.addSlice(s, buffer.Bytes())
		}
	}
	return nil
}

func (a *Appraisal) addSlice(s *Stream, content []byte) {
	g, settings := a.byKey[s.group()], s.settings
	if s.corrections != nil {
		settings = deflate.Settings{Level: 9, MemLevel: 8, WindowBits: 15}
	}
	slice := content[max(0, len(content)-sliceSize)/2:][:min(len(content), sliceSize)]
	g.streams = append(g.streams, a.encoder.Encode(slice, settings)...)
	decryptPrivate(content)
	g.contents = append(g.contents, slice...)
}

// Code codes the group's sample, both opened and as it is. Groups may be coded at the same time.
func (g *Group) Code() {
	g.opened, g.closed = 1, 1
	if len(g.streams) == 0 {
		return
	}
	rate := func(sample []byte, m blobenc.Method) float64 {
		return float64(len(blobenc.Encode(sample, m, codec.Default).Payload)) / float64(len(g.streams))
	}
	g.opened, g.closed = rate(g.contents, blobenc.LZMA), rate(g.streams, blobenc.Quick)
	if g.kind == Text {
		// Phrases over all of the text do better than LZMA on a sample, by this at least.
		const asPhrases = 0.85
		g.opened *= asPhrases
	}
	g.contents, g.streams = nil, nil
}

// Choose returns the streams that pay at the level, and what they gain together. Those that need corrections are left out
// unless corrected is set.
func (a *Appraisal) Choose(streams []Stream, corrected bool) (chosen []Stream, total int64) {
	for _, s := range streams {
		if s.corrections != nil && !corrected {
			continue
		}
		gain := cost.Gain(a.Level, -int64(recipeCost*len(s.spans)+len(s.corrections)), s.work)
		if len(s.inner) > 0 {
			var inside int64
			s.inner, inside = a.Choose(s.inner, corrected)
			// Around the inner streams lie names and the like, which gain at least what deflate gained them.
			gain += inside
		} else {
			gain += a.gainOfContent(&s)
		}
		if gain > 0 {
			chosen, total = append(chosen, s), total+gain
		}
	}
	return slices.Clip(chosen), total
}

func (a *Appraisal) gainOfContent(s *Stream) int64 {
	if s.kind == Compressed {
		return cost.Gain(a.Level, s.length-s.content+cost.JPEGSaving(s.content), cost.JPEG(s.content))
	}
	g := a.byKey[s.group()]
	coded, decode := int64(g.opened*float64(s.length)), cost.LZMA
	if s.kind == Text {
		decode = cost.Phrases
	}
	return cost.Gain(a.Level, int64(g.closed*float64(s.length))-coded, decode(s.content, coded))
}
