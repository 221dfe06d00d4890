// Package synthetic makes seeded input for tests and for the benchmark.
package synthetic

import (
	"encoding/binary"
	"math/rand/v2"
)

// Source gives the same data for the same seed.
type Source struct {
	*rand.Rand
	noise *rand.ChaCha8
}

// New returns a source.
func New(seed uint64) *Source {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	noise := rand.NewChaCha8(key)
	return &Source{rand.New(noise), noise}
}

// Read fills p with random bytes. It never ends and never fails.
func (s *Source) Read(p []byte) (int, error) { return s.noise.Read(p) }

// Noise returns size random bytes.
func (s *Source) Noise(size int) []byte {
	data := make([]byte, size)
	_, _ = s.Read(data)
	return data
}

// skewed returns a number below 1<<bits, about as likely as its reciprocal, which is how words are spread.
func (s *Source) skewed(bits int) int {
	low := 1 << s.IntN(bits)
	return low + s.IntN(low)
}

// Text returns size bytes of wrapped sentences in an invented language of 32,767 words,
// in which each word has a few that like to follow it.
func (s *Source) Text(size int) []byte {
	const vocabularyBits, lineWidth = 15, 72
	text := make([]byte, 0, size+lineWidth)
	word, lineStart, capital := 1, 0, true
	for len(text) < size {
		if s.IntN(3) == 0 {
			word = s.skewed(vocabularyBits)
		} else {
			hash := uint32(word<<3+s.skewed(3)) * 2654435761
			low := 1 << (hash >> 20 % vocabularyBits)
			word = low + int(hash>>4)%low
		}
		start := len(text)
		text = appendWord(text, word)
		if capital {
			text[start] -= 'a' - 'A'
		}
		stop := s.IntN(14)
		capital = stop == 0
		if stop < 2 {
			text = append(text, ".,"[stop])
		}
		text = append(text, ' ')
		if len(text)-lineStart > lineWidth {
			text[len(text)-1], lineStart = '\n', len(text)
		}
	}
	return text[:size]
}

func appendWord(text []byte, word int) []byte {
	const consonants, vowels = "tnsrhldcmfpg", "eaoiu"
	endings := [...]string{"", "s", "", "ed", "n", "ing", "r", "ly"}
	ending := endings[word%len(endings)]
	for rest := word/4 + 1; rest > 0; rest /= len(consonants) * len(vowels) {
		text = append(text, consonants[rest%len(consonants)], vowels[rest/len(consonants)%len(vowels)])
	}
	return append(text, ending...)
}

// Mixed returns size bytes in stretches of text, noise, runs, few symbols, records and edited repeats,
// which between them draw every kind of block and packet from a compressor.
func (s *Source) Mixed(size int) []byte {
	data := make([]byte, 0, size)
	for len(data) < size {
		n := min(s.skewed(18), size-len(data))
		switch kind := s.IntN(6); kind {
		case 0:
			data = append(data, s.Text(n)...)
		case 1:
			data = append(data, s.Noise(n)...)
		case 2, 3:
			first, spread := s.IntN(2)*s.IntN(256), 1+(kind-2)*s.skewed(7)
			for range n {
				data = append(data, byte(first+s.IntN(1+s.IntN(spread))))
			}
		default:
			data = s.appendRepeats(data, n)
		}
	}
	return data
}

// appendRepeats copies n bytes from a few distances in turn, with a slip now and then.
func (s *Source) appendRepeats(data []byte, n int) []byte {
	distances := [...]int{s.skewed(4), s.skewed(8), s.skewed(12), s.skewed(22)}
	choices, rarity := 1+s.IntN(len(distances)), 2+s.skewed(10)
	distance := distances[s.IntN(len(distances))]
	for range n {
		if distance > len(data) || s.IntN(rarity) == 0 {
			data = append(data, byte(s.Uint32()))
			distance = distances[s.IntN(choices)]
		} else {
			data = append(data, data[len(data)-distance])
		}
	}
	return data
}

// Damage returns a copy of data, which must not be empty, with a few bytes changed.
func (s *Source) Damage(data []byte) []byte {
	damaged := append([]byte(nil), data...)
	for range 1 + s.IntN(3) {
		damaged[s.IntN(min(len(data), s.skewed(20)))] ^= byte(1 + s.IntN(255))
	}
	return damaged
}
