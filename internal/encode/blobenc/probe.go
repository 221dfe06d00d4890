package blobenc

import (
	"bytes"
	"encoding/binary"

	"github.com/sheaf/sheaf/internal/decode/branch"
)

const (
	sampleSize = 4 << 10
	sampleStep = 32 << 10
)

// looksRandom reports whether data has neither uneven bytes nor repeats to speak of. It reads gigabytes a second.
func looksRandom(data []byte) bool {
	if len(data) < sampleStep {
		return false
	}
	samples, uneven := 0, 0
	for at := 0; at+sampleSize <= len(data); at += sampleStep {
		samples++
		if isUneven(data[at : at+sampleSize]) {
			uneven++
		}
	}
	return uneven*worthDecoding < samples && !hasRepeats(data)
}

// isUneven reports whether two bytes of sample are equal a sixteenth more often than chance would have it.
func isUneven(sample []byte) bool {
	var counts [256]int
	pairs := 0
	for _, b := range sample {
		pairs += counts[b]
		counts[b]++
	}
	return pairs > len(sample)*len(sample)/2/256*17/16
}

// hasRepeats looks at what follows each occurrence of one byte value, so that both copies of a repeat are seen.
func hasRepeats(data []byte) bool {
	const anchor = 0xA7
	seen := newRecentSet(len(data) / 256)
	anchors, repeats := 0, 0
	for {
		at := bytes.IndexByte(data, anchor)
		if at < 0 || len(data)-at <= 8 {
			return repeats*worthDecoding >= anchors
		}
		data = data[at+1:]
		anchors++
		repeats += seen.add(binary.LittleEndian.Uint64(data))
	}
}

// IsMachineCode reports whether a filter would help with data.
func IsMachineCode(data []byte) bool { return chooseFilter(data) != branch.None }

// chooseFilter returns the filter that makes the most operands equal to an earlier one, if that is many.
func chooseFilter(data []byte) branch.Filter {
	x86, arm64, enough := newCalls(len(data)), newCalls(len(data)), 16+len(data)/4096
	for len(data) > 0 {
		start := branch.LastProgram(data)
		x86.addX86(data[start:])
		arm64.addARM64(data[start:])
		data = data[:start]
	}
	switch max(x86.gain, arm64.gain, enough) {
	case enough:
		return branch.None
	case x86.gain:
		return branch.X86
	}
	return branch.ARM64
}

// calls counts how many more calls repeat a target than repeat a distance.
type calls struct {
	distances, targets recentSet
	gain               int
}

func newCalls(size int) *calls {
	return &calls{distances: newRecentSet(size / 256), targets: newRecentSet(size / 256)}
}

func (c *calls) add(distance, target uint32) {
	c.gain += c.targets.add(uint64(target)) - c.distances.add(uint64(distance))
}

func (c *calls) addX86(program []byte) {
	const call = 0xE8
	for at := 0; ; {
		skip := bytes.IndexByte(program[at:], call)
		at += skip + 1
		if skip < 0 || at+4 > len(program) {
			return
		}
		if distance := binary.LittleEndian.Uint32(program[at:]); (distance+1<<24)>>25 == 0 {
			c.add(distance, distance+uint32(at))
		}
	}
}

func (c *calls) addARM64(program []byte) {
	const branchAndLink = 0x25
	for at := 0; at+4 <= len(program); at += 4 {
		if program[at+3]>>2 == branchAndLink {
			op := binary.LittleEndian.Uint32(program[at:])
			c.add(op, (op+uint32(at/4))<<6)
		}
	}
}

// recentSet remembers a fingerprint of the last value that fell in each slot.
type recentSet []uint32

func newRecentSet(size int) recentSet { return make(recentSet, size+256) }

// add returns 1 if value was there already, and else 0.
func (s recentSet) add(value uint64) int {
	hash := (value + 1) * 0x9E3779B97F4A7C15
	slot := &s[hash>>32*uint64(len(s))>>32]
	if *slot == uint32(hash) {
		return 1
	}
	*slot = uint32(hash)
	return 0
}
