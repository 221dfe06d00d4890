package code

import (
	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
)

// minSampled is the size from which a sample of a batch stands for the whole, where a codec is only being tried.
const minSampled = 2 << 20

// codeText codes a run of pages as words, or as blobs where words do not pay.
func (o Options) codeText(pieces []piece, c input.Class, watch watcher) *codedBatch {
	if o.Classic {
		return o.codeWords(pieces, container.TypeMainDictionary, watch)
	}
	textCodec := container.TypePhraseWords
	if c == input.List {
		textCodec = container.TypeListModel
	}
	trial := pieces
	if o.Level == codec.Fast && textSize(pieces) > 2*minSampled {
		trial = sampleOf(pieces, textSize(pieces)/8)
	}
	quick := make(chan *codedBatch, 1)
	go func() { quick <- codeVerbatim(trial, o.quickMethod(), codec.Fast) }()
	words := o.codeWords(pieces, textCodec, watch)
	blobs := <-quick

	toBeat := sizeToBeat(words, c)
	if len(trial) < len(pieces) {
		const doubt = 1.125 // by which a sample may overstate the whole
		if rate(blobs, trial)*float64(textSize(pieces)) > doubt*float64(len(words.records)) {
			return words
		}
		blobs = codeVerbatim(pieces, o.quickMethod(), codec.Fast)
	}
	if o.slowCodecMayWin(pieces, len(blobs.records), toBeat) {
		if slow := codeVerbatim(pieces, o.Method, o.Level); len(slow.records) < len(blobs.records) {
			blobs = slow
		}
	}
	if len(blobs.records) < toBeat {
		return blobs
	}
	return words
}

// sizeToBeat returns the size under which blobs are chosen. Words win a near tie: their pages open one by one,
// and can be searched and listed by the dictionary.
func sizeToBeat(words *codedBatch, c input.Class) int {
	const nearTie, listBonus = 32, 256 // one part in so many; bytes
	size := len(words.records) - len(words.records)/nearTie
	if c == input.List {
		size -= listBonus
	}
	return size
}

// slowCodecMayWin reports whether the blob codec of the level has a chance to come under a size.
// On a large batch it takes longer than all the rest of packing.
func (o Options) slowCodecMayWin(pieces []piece, quickSize, toBeat int) bool {
	// It seldom comes under two thirds of the quick one, which with the margin of a near tie is this.
	const leastShare = 0.645
	if o.Level == codec.Fast || leastShare*float64(quickSize) >= float64(toBeat) {
		return false
	}
	if o.Level == codec.Best || textSize(pieces) < minSampled || quickSize < toBeat {
		return true
	}
	const doubt = 1.02 // by which the guess may be too high
	return o.guessSlowSize(pieces) < doubt*float64(toBeat)
}

// guessSlowSize codes a sample with the slow codec. A sample lacks the repeats that lie far apart, so zstd is run on
// both it and the whole, to see what those are worth.
func (o Options) guessSlowSize(pieces []piece) float64 {
	const share, least = 32, 256 << 10
	total := textSize(pieces)
	sample := sampleOf(pieces, max(total/share, least))
	slow := make(chan *codedBatch, 1)
	go func() { slow <- codeVerbatim(sample, o.Method, o.Level) }()
	ofSample := rate(codeVerbatim(sample, blobenc.Quick, o.Level), sample)
	ofWhole := rate(codeVerbatim(pieces, blobenc.Quick, o.Level), pieces)
	farRepeats := min(ofWhole/ofSample, 1)
	// The slow codec finds more of them than zstd does, so half of zstd's gain is counted again.
	return rate(<-slow, sample) * float64(total) * farRepeats * (farRepeats + 1) / 2
}

// sampleOf returns a few stretches of pieces, evenly spread, that have about so much text together.
func sampleOf(pieces []piece, size int64) (sample []piece) {
	const stretches = 4
	stride := textSize(pieces)/stretches + 1
	var at, taken int64
	for _, p := range pieces {
		due := (at + stride/2) / stride * size / stretches // each stretch starts in the middle of its stride
		if taken < due {
			sample = append(sample, p)
			taken += int64(len(p.page.Text))
		}
		at += int64(len(p.page.Text))
	}
	return sample
}

// rate returns the bytes of a batch for each byte of the text that it codes.
func rate(c *codedBatch, pieces []piece) float64 {
	return float64(len(c.records)) / float64(textSize(pieces))
}

func textSize(pieces []piece) (size int64) {
	for i := range pieces {
		size += int64(len(pieces[i].page.Text))
	}
	return size
}

func (o Options) quickMethod() blobenc.Method {
	if o.Method == blobenc.Auto || o.Method == blobenc.Zstd {
		return blobenc.Quick
	}
	return o.Method
}
