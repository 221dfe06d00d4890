// Package cost gives the levels their meaning. It weighs the bytes that a coding saves against the time that it adds to
// extraction, since a recipient waits for the two together. See docs/levels.md.
//
// Time is reckoned from counts and never read from a clock, so the same input gives the same archive on any machine.
package cost

import "github.com/sheaf/sheaf/internal/decode/codec"

// Work is processor time in extraction, in nanoseconds of a server core of about 2020.
type Work int64

const (
	// BytesPerSecond is the link that the default level is made for: 20 Mbit/s.
	BytesPerSecond = 2_500_000
	// Cores is how many threads extract.
	Cores = 2

	second Work = 1e9
	// perByte is the work that gets done in the time that one byte takes to arrive.
	perByte = Cores * second / BytesPerSecond
)

// Alone returns what work counts for if the other core has nothing to do meanwhile.
func (w Work) Alone() Work { return Cores * w }

// Seconds returns how long the work keeps a recipient waiting.
func (w Work) Seconds() float64 { return float64(w) / float64(Cores*second) }

// Gain returns what a saving is worth at a level, in bytes, once the work that it adds is paid for. Work is free at best.
func Gain(level codec.Level, saved int64, added Work) int64 {
	if level == codec.Best {
		return saved
	}
	return saved - int64(added/perByte)
}

// Pays reports whether a level takes a saving.
func Pays(level codec.Level, saved int64, added Work) bool { return Gain(level, saved, added) > 0 }

// Zstd returns the work of decoding size bytes from so many coded ones.
func Zstd(size, coded int64) Work { return Work(size/2 + 5*coded) }

// LZMA is as [Zstd].
func LZMA(size, coded int64) Work { return Work(2*size + 80*coded) }

// Phrases is as [Zstd], for text.
func Phrases(size, coded int64) Work { return Work(size + 30*coded) }
