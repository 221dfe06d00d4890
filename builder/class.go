package builder

import (
	"bytes"
	"math"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/branch"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
)

// class groups files that compress alike. Each class is coded apart, in this order.
type class uint8

const (
	done       class = iota // nothing to code: a folder, a link, an empty file, a twin, or records that were copied
	prose                   // and markup and source code
	list                    // sorted, one entry a line
	dense                   // text with few words, which would crowd the dictionary of the prose
	binary                  // that may compress
	program                 // executables and libraries
	compressed              // already, by another program
	classes
)

// isBinary reports whether the files of a class are cut into chunks of bytes, and not into pages of text.
func (c class) isBinary() bool { return c >= binary }

const (
	// headSize is how much of a file its class is judged by.
	headSize = 64 << 10
	// minApart is the size below which a text gains more from its neighbours' dictionary than from a class of its own.
	minApart = 32 << 10
)

// chunkSize is larger for programs, which often share megabytes of code, and are seldom wanted one by one.
func (c class) chunkSize(level codec.Level) int {
	if c == program && level != codec.Fast {
		return codec.MaxChunk
	}
	return blobenc.ChunkSize(level)
}

// mayStandApart reports whether a text could be of another class than prose.
func (b *build) mayStandApart(f *file) bool {
	if b.Codec == Classic {
		return false
	}
	alone := len(b.files) == 1
	return alone || f.size >= minApart
}

// classifyText judges a text that may stand apart by its first page.
func classifyText(first []byte, size int64) class {
	switch {
	case isList(first):
		return list
	case size >= minApart && isDense(first):
		return dense
	}
	return prose
}

// isDense reports whether a text is a table of numbers or a minified script, which have few words that repeat.
func isDense(text []byte) bool {
	const (
		bytesPerDigit = 3   // at most, in a table of numbers
		bytesPerLine  = 500 // at least, where line breaks have been taken out
		// Prose and markup have a space, a tag or a letter outside ASCII every few bytes, however long their lines.
		bytesPerWordBreak = 25
	)
	var digits, lines, wordBreaks int
	for _, b := range text {
		switch {
		case '0' <= b && b <= '9':
			digits++
		case b == '\n':
			lines++
		case b == ' ' || b == '<' || b >= utf8.RuneSelf:
			wordBreaks++
		}
	}
	mostlyNumbers := digits*bytesPerDigit > len(text)
	longLines := lines*bytesPerLine < len(text)
	fewWords := wordBreaks*bytesPerWordBreak < len(text)
	return mostlyNumbers || longLines && fewWords
}

// hasTinyPages reports whether a text has so many form feeds that the records of its pages would be larger than it is.
func hasTinyPages(head []byte) bool {
	const (
		manyPages    = 1024 // fewer cost little, whatever their size
		pageOverhead = 32   // about the bytes that a page takes in its record and in the directory
	)
	pages := bytes.Count(head, []byte{'\f'})
	return pages > manyPages && pages*pageOverhead > len(head)
}

func classifyBinary(head []byte, size int64) class {
	switch {
	case looksCompressed(head):
		return compressed
	case branch.IsProgram(head) && size <= blobenc.LongFile:
		return program
	}
	return binary
}

// looksCompressed reports whether bytes are as evenly spread as a compressor leaves them.
func looksCompressed(data []byte) bool {
	// Random bytes have 8 bits of entropy each. The headers and tables of a compressed file take a little from that.
	const minBitsPerByte = 7.6
	var counts [256]float64
	for _, b := range data {
		counts[b]++
	}
	var bits float64
	for _, n := range counts {
		if n > 0 {
			bits += n * math.Log2(float64(len(data))/n)
		}
	}
	return bits > minBitsPerByte*float64(len(data))
}
