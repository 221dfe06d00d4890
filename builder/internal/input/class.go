package input

import (
	"bytes"
	"math"
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/branch"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/jpegenc"
	"github.com/sheaf/sheaf/internal/encode/listenc"
	"github.com/sheaf/sheaf/internal/encode/paging"
)

// Class groups files that compress alike. Each class is coded apart, in this order.
type Class uint8

// The classes.
const (
	Prose      Class = iota // and markup and source code
	List                    // sorted, one entry a line
	Dense                   // text with few words, which would crowd the dictionary of the prose
	Binary                  // that may compress
	Program                 // executables and libraries
	Compressed              // already, by another program
	Classes                 // their count
)

// IsBinary reports whether the files of a class are cut into chunks of bytes, and not into pages of text.
func (c Class) IsBinary() bool { return c >= Binary }

const (
	// headSize is how much of a file its class is judged by.
	headSize = 64 << 10
	// minApart is the size below which a text gains more from its neighbours' dictionary than from a class of its own.
	minApart = 32 << 10
)

// ChunkSize is larger for programs, which often share megabytes of code, and are seldom wanted one by one.
func (c Class) ChunkSize(level codec.Level) int {
	switch {
	case c != Program:
		return blobenc.ChunkSize(level)
	case level == codec.Fast:
		return blobenc.ChunkSize(codec.Default)
	}
	return codec.MaxChunk
}

// Classifier says how files get their class.
type Classifier struct {
	// Encoding names the charset of text that is not UTF-8 and declares none, or is "" to have it guessed.
	Encoding string
	// AllProse keeps all text in one class.
	AllProse bool
}

// classify returns a file that starts with head, and is one of count, with its class and its Text.
func (c Classifier) classify(f File, head []byte, count int) (File, error) {
	kind, err := paging.Sniff(f.Name, head, c.Encoding)
	if err != nil {
		return f, err
	}
	if !kind.Text || hasTinyPages(head) || onlyStartsAsText(&f, kind) {
		return f.As(classifyBinary(head, f.Size)), nil
	}
	f.Text = plainText{f.Bytes, kind}
	class := Prose
	if c.mayStandApart(f.Size, count) {
		err = splitPages(bytes.NewReader(head), kind, func(p Page) error {
			if p.Number == 1 {
				class = classifyText(p.Text, f.Size)
			}
			return nil
		})
	}
	return f.As(class), err
}

// onlyStartsAsText reports whether a long file is mostly binary after its head, as a tar file may be. Text takes many
// times the memory and time to code, which a short file can afford.
func onlyStartsAsText(f *File, kind paging.Kind) bool {
	const samples, worthSampling = 16, 16 << 20
	if f.Size < worthSampling {
		return false
	}
	stride := f.Size / samples
	binarySamples := 0
	f.visitSamples(stride/2, stride, func(sample []byte) bool {
		if !kind.Fits(sample) {
			binarySamples++
		}
		return true
	})
	return binarySamples > samples/2
}

// mayStandApart reports whether a text, which is one of count files, could be of another class than prose.
func (c Classifier) mayStandApart(size int64, count int) bool {
	return !c.AllProse && (count == 1 || size >= minApart)
}

// classifyText judges a text that may stand apart by its first page.
func classifyText(first []byte, size int64) Class {
	switch {
	case listenc.IsList([][]byte{first}):
		return List
	case size >= minApart && isDense(first):
		return Dense
	}
	return Prose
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

func classifyBinary(head []byte, size int64) Class {
	switch {
	case looksCompressed(head) || jpegenc.HasSignature(head):
		return Compressed
	case branch.IsProgram(head) && size <= blobenc.LongFile:
		return Program
	}
	return Binary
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
