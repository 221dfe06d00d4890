package paging

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"sync"

	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/style"
	"github.com/sheaf/sheaf/internal/encode/styleenc"
)

const (
	// pageSize is the most plain text on a page.
	pageSize = 64 << 10
	// margin is the text past that which keeps a window's ragged end from mattering.
	margin = 256
	// maxWindow bounds a page's original bytes. Four times as much is within codec.MaxPageSource.
	maxWindow = 1 << 20
)

// Page is a page of a text file. Its memory is the caller's.
type Page struct {
	Text    []byte // never empty
	Styles  []byte // a style list, or nil
	Form    charset.Form
	Charset string   // if Form.UsesTable
	Size    int      // in original bytes
	Lines   int      // line ends in Text
	Gaps    [][2]int // the start and end of each run in Text that is worth a blob, in order
	// Doubtful says that the page was read as Windows-1252 for want of a better guess, and looks garbled.
	Doubtful bool
}

// Splitter cuts a text file into pages.
type Splitter struct {
	source   io.Reader // nil once it has ended
	kind     Kind
	unread   []byte // in buffers.input
	window   int    // original bytes that are likely to hold a page
	sawLF    bool
	legacy   *legacy
	terminal styleenc.Terminal
	*buffers
}

// buffers pass from file to file, so that a small one allocates little.
type buffers struct {
	input, decoded, unixed, plain, styled, restored []byte
	styles                                          style.Decoder
}

var spareBuffers = sync.Pool{New: func() any { return new(buffers) }}

// NewSplitter returns a splitter for all of a file, its head included.
func NewSplitter(r io.Reader, k Kind) *Splitter {
	return &Splitter{source: r, kind: k, window: pageSize + margin, buffers: spareBuffers.Get().(*buffers)}
}

// Next returns the next page, or io.EOF after the last. An empty file has none.
func (s *Splitter) Next() (Page, error) {
	for {
		if err := s.fill(); err != nil {
			return Page{}, err
		}
		if len(s.unread) == 0 {
			if s.buffers != nil {
				spareBuffers.Put(s.buffers)
				s.buffers, s.unread = nil, nil
			}
			return Page{}, io.EOF
		}
		raw := s.unread[:min(len(s.unread), s.window)]
		d := s.normalize(raw, len(raw) == len(s.unread) && s.source == nil)
		if !d.ends && len(d.text) < pageSize+margin && s.window < maxWindow {
			s.window = min(maxWindow, s.window/16+s.window*(pageSize>>8)/(len(d.text)>>8+1))
			s.window = max(s.window, min(maxWindow, len(raw)+len(raw)/16))
			continue
		}
		page := s.finish(d, raw)
		s.unread = s.unread[page.Size:]
		if !d.ends {
			s.window = min(s.window, max(pageSize+margin, page.Size+page.Size/4))
		}
		return page, nil
	}
}

// fill reads until there is more than a window unread, or the file has ended.
func (s *Splitter) fill() error {
	if s.source == nil || len(s.unread) > s.window {
		return nil
	}
	s.input = slices.Grow(append(s.input[:0], s.unread...), 4*s.window-len(s.unread))
	s.unread = s.input
	for room := s.input[:4*s.window]; len(s.unread) <= 2*s.window; {
		n, err := s.source.Read(room[len(s.unread):])
		s.unread = room[:len(s.unread)+n]
		if errors.Is(err, io.EOF) {
			s.source = nil
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}

// draft is a window of the file as plain text.
type draft struct {
	text           []byte
	form           charset.Form
	ends           bool // at a form feed or the end of the file
	styled, binary bool
	doubtful       bool
}

func (s *Splitter) normalize(raw []byte, last bool) draft {
	d := s.decode(raw)
	d.ends = d.ends || last
	if d.binary || s.kind.AsIs {
		return d // line ends and codes would be found in binary bytes too
	}
	s.unixLineEnds(&d)
	if s.terminal.Styled() || styleenc.HasCodes(d.text) {
		s.plain = s.terminal.Strip(s.plain[:0], d.text)
		if len(s.plain) > 0 {
			d.text, d.styled = s.plain, true
		}
	}
	return d
}

// decode converts raw to UTF-8, up to a form feed. A file may turn to or from its legacy charset at any page.
func (s *Splitter) decode(raw []byte) (d draft) {
	if s.kind.utf16 != 0 && len(raw) > 1 {
		s.decoded, d.ends = appendUTF16(s.decoded[:0], raw, s.kind.utf16)
		d.text, d.form = s.decoded, s.kind.utf16
		return d
	}
	d.text = raw
	if end := formFeedEnd(raw); end > 0 {
		d.text, d.ends = raw[:end], true
	}
	runs := binaryRuns(d.text)
	d.binary = slices.ContainsFunc(runs, func(run [2]int) bool { return run[1]-run[0] >= minBinaryGap })
	if s.kind.legacy == "" {
		return d
	}
	valid, invalid := countSequences(d.text, runs)
	if d.binary && !s.kind.legacyHead {
		invalid /= minBinaryGap // the edges of a run are not exact
	}
	if invalid > valid || s.kind.legacyHead && valid > 0 && valid < surelyUTF8 {
		if s.kind.undeclared {
			d.doubtful = s.guessCharset(d.text) && !d.binary && !s.kind.ofProgram
		}
		if s.legacy == nil {
			s.legacy = newLegacy(s.kind.legacy)
		}
		s.decoded = s.legacy.appendText(s.decoded[:0], d.text)
		d.text, d.form = s.decoded, charset.ByTable
	}
	return d
}

// guessCharset keeps the first charset that there is good evidence for. Until then each page is judged anew,
// since a file may have only ASCII, or only a few other words, for a long way.
func (s *Splitter) guessCharset(raw []byte) (doubtful bool) {
	name, doubtful := Guess(raw)
	if name != defaultCharset {
		s.kind.legacy, s.kind.undeclared, s.legacy = name, false, nil
	}
	return doubtful
}

// unixLineEnds turns line ends into LF if they are all alike. CR alone ends lines only until the first LF.
func (s *Splitter) unixLineEnds(d *draft) {
	s.sawLF = s.sawLF || bytes.IndexByte(d.text, '\n') >= 0
	if bytes.IndexByte(d.text, '\r') < 0 {
		return
	}
	form, end := charset.CRLF, []byte("\r\n")
	if !s.sawLF {
		form, end = charset.CR, end[:1]
	} else if n := bytes.Count(d.text, end); n == 0 || n != bytes.Count(d.text, end[1:]) {
		return
	}
	s.unixed = s.unixed[:0]
	for line := range bytes.SplitSeq(d.text, end) {
		s.unixed = append(append(s.unixed, line...), '\n')
	}
	d.text, d.form = s.unixed[:len(s.unixed)-1], d.form|form
}

// finish cuts a page from a draft of raw. One that does not restore exactly is stored as it came.
func (s *Splitter) finish(d draft, raw []byte) Page {
	text := d.text[:pageEnd(d.text, d.ends)]
	page := Page{Text: bytes.Clone(text), Form: d.form, Lines: bytes.Count(text, []byte{'\n'})}
	if d.styled {
		page.Styles = s.terminal.EndPage(text, d.ends && len(text) == len(d.text))
	}
	if page.Form.UsesTable() {
		if isASCII(text) {
			page.Form &^= charset.Encoding
		} else {
			page.Charset, page.Doubtful = s.kind.legacy, d.doubtful
		}
	}
	original, err := s.restore(&page)
	if err != nil || !bytes.HasPrefix(raw, original) {
		return s.finish(draft{text: raw, binary: true}, raw)
	}
	page.Size, page.Gaps = len(original), Gaps(text)
	return page
}

func (s *Splitter) restore(page *Page) (original []byte, err error) {
	original = page.Text
	if page.Styles != nil {
		s.styled, err = s.styles.AppendOriginal(s.styled[:0], original, page.Styles)
		if err != nil {
			return nil, err
		}
		original = s.styled
	}
	if page.Form == 0 {
		return original, nil
	}
	var table []byte
	if page.Form.UsesTable() {
		table = Table(page.Charset, [][]byte{page.Text})
	}
	s.restored, err = charset.AppendOriginal(s.restored[:0], original, page.Form, table)
	return s.restored, err
}

// pageEnd returns where the first page of a text ends.
func pageEnd(text []byte, ends bool) int {
	if ends && len(text) <= pageSize {
		return len(text)
	}
	for _, end := range []byte{'\n', ' '} {
		if i := bytes.LastIndexByte(text[:min(len(text), pageSize)], end); i >= 0 {
			return i + 1
		}
	}
	if len(text) <= pageSize {
		return len(text)
	}
	return charStart(text, pageSize)
}
