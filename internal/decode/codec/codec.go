// Package codec states what the container asks of a decoder, and the limits that all of them share.
//
// A decoder's zero value is ready for use and belongs to one thread. It keeps its buffers from call to call,
// because the stubs have no collector. It answers any input with a result or an error, never a panic.
package codec

// Limits of the format. Each is checked before it sizes an allocation.
const (
	// MaxPage bounds the text of one page, which the builder cuts at about 64 KiB.
	MaxPage = 128 << 10
	// MaxPageSource bounds a page once its styles, line ends and encoding are restored.
	MaxPageSource = 4 << 20
	// MaxChunk bounds the decoded size of one blob record.
	MaxChunk = 32 << 20
	// MaxDictionary bounds the records of one dictionary, and apart from that what a decoder expands them to.
	MaxDictionary = 48 << 20
)

// Text decodes pages against a dictionary.
type Text interface {
	// Load replaces the dictionary with the one in these record bodies, given in the order of their types.
	// The decoder may keep pointing into them until the next Load.
	Load(bodies [][]byte) error
	// AppendPage appends the size bytes of text that payload codes. It may scribble on dst's spare capacity.
	AppendPage(dst, payload []byte, size int) ([]byte, error)
	// Expect announces a page that will soon be asked for. A decoder may be quicker with several that it knows of,
	// or may do nothing. It forgets them when more are announced after one has been asked for.
	Expect(payload []byte, size int)
	// Share returns a decoder of the same dictionary for another thread, or nil if it has none to give.
	// Once it has given one, neither may Load again.
	Share() Text
	// Mark calls mark once for each word of the dictionary, and keeps the results for PageMarks.
	// A page is a run of whole words, with at most white space implied between them.
	// No word ends inside an HTML entity of up to 12 bytes, unless all words are shorter than 7.
	Mark(mark func(word []byte) uint64) error
	// PageMarks returns the union of the marks of a page's words, without building its text.
	// A codec that has no words returns all ones.
	PageMarks(payload []byte, size int) (uint64, error)
}

// Blob decodes chunks of opaque bytes.
type Blob interface {
	// Decode fills dst, whose length is the chunk's declared size, from all of payload.
	Decode(dst, payload []byte) error
}

// Level trades packing time for size.
type Level uint8

// The levels. Every one of them is read by the same decoders.
const (
	Default Level = iota
	Fast
	Best
)
