package streams

import (
	"slices"

	"github.com/sheaf/sheaf/internal/decode/deflate"
)

// hint is what a stream's wrapper tells of how it was made.
type hint struct {
	windowBits int
	level      int // the likeliest
	mayBeGNU   bool
	isPNG      bool
}

// guesser finds the settings of streams by trying them.
type guesser struct {
	encoder deflate.Encoder
	// recent are the settings that have worked in this file, the last first.
	recent []deflate.Settings
	// failures counts the streams since the last that could be made again.
	failures int
}

func (g *guesser) forget() { g.recent, g.failures = g.recent[:0], 0 }

// guess returns settings that make the stream of its content.
func (g *guesser) guess(stream, content []byte, h hint) (deflate.Settings, bool) {
	const maxRecent = 4
	// Most files come from one encoder. Once that has proved to be another, all settings are tried ever more rarely.
	g.failures++
	tryAll := g.failures <= 4 || g.failures&(g.failures-1) == 0
	candidates := slices.Clone(g.recent)
	if tryAll {
		candidates = append(candidates, h.candidates()...)
	}
	for i, s := range candidates {
		if !s.GNU {
			s.WindowBits, s.Flushed = h.windowBits, endsFlushed(stream)
		}
		if i >= len(g.recent) && slices.Contains(g.recent, s) || !g.encoder.Makes(stream, content, s) {
			continue
		}
		if !slices.Contains(g.recent, s) {
			g.recent = slices.Insert(g.recent[:min(len(g.recent), maxRecent-1)], 0, s)
		}
		g.failures = 0
		return s, true
	}
	return deflate.Settings{}, false
}

// endsFlushed looks for an empty stored block, and an empty last one after it.
func endsFlushed(stream []byte) bool {
	const ending = "\x00\x00\xff\xff\x03\x00"
	return len(stream) >= len(ending) && string(stream[len(stream)-len(ending):]) == ending
}

// candidates lists what programs use, the likeliest first.
func (h hint) candidates() (all []deflate.Settings) {
	levels := slices.DeleteFunc([]int{6, 9, 1, 5, 7, 8, 4, 3, 2}, func(level int) bool { return level == h.level })
	for i, level := range slices.Insert(levels, 0, h.level) {
		if h.mayBeGNU {
			all = append(all, deflate.Settings{Level: level, MemLevel: 8, WindowBits: 15, GNU: true})
		}
		memLevels := []int{8, 9}
		if i == 0 {
			memLevels = append(memLevels, 7, 6, 5)
		}
		for _, memLevel := range memLevels {
			if h.isPNG && level > 3 {
				all = append(all, deflate.Settings{Level: level, MemLevel: memLevel, Filtered: true})
			}
			all = append(all, deflate.Settings{Level: level, MemLevel: memLevel})
		}
	}
	return all
}
