package code

import (
	"slices"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/containerenc"
	"github.com/sheaf/sheaf/internal/encode/paging"
)

// codeWords codes pages with as many dictionaries as their codec needs.
func (o Options) codeWords(pieces []piece, textCodec container.Type, watch watcher) *codedBatch {
	c := new(codedBatch)
	for len(pieces) > 0 {
		count, dictionary, payloads := o.encodeLeading(pieces, textCodec, watch)
		if count == 0 {
			// The dictionary would end inside the first page. Without its gaps that is one text, which always fits.
			pieces = slices.Clone(pieces)
			pieces[0].page.Gaps = nil
			continue
		}
		tables := newTables(pieces[:count])
		span := c.addDictionary(textCodec, dictionary, tables.bodies)
		var records []byte
		for _, p := range pieces[:count] {
			p.Dictionary = span
			records, payloads = o.appendCodedPage(records[:0], &p, tables, payloads)
			c.addPiece(p, records)
		}
		pieces = pieces[count:]
	}
	return c
}

// encodeLeading codes as many whole pages as one dictionary can serve, which may be none.
func (o Options) encodeLeading(pieces []piece, textCodec container.Type, watch watcher) (count int, dictionary, payloads [][]byte) {
	var texts [][]byte
	ends := make([]int, len(pieces))
	for i := range pieces {
		texts = appendStretches(texts, &pieces[i].page)
		ends[i] = len(texts)
	}
	for {
		dictionary, payloads = textEncoders[textCodec].encode(texts, o.Level, watch)
		last, whole := slices.BinarySearch(ends, len(payloads))
		if whole {
			return last + 1, dictionary, payloads
		}
		if last == 0 {
			return 0, nil, nil
		}
		texts = texts[:ends[last-1]]
	}
}

// appendStretches appends the text before each gap of a page, and that after the last if there is any.
func appendStretches(texts [][]byte, p *paging.Page) [][]byte {
	from := 0
	for _, gap := range p.Gaps {
		texts, from = append(texts, p.Text[from:gap[0]]), gap[1]
	}
	if from < len(p.Text) || len(p.Gaps) == 0 {
		texts = append(texts, p.Text[from:])
	}
	return texts
}

// appendCodedPage lays a page out as the patent's Table 7 does: its start, then a blob and a continuation
// for each gap. It returns the payloads that are left.
func (o Options) appendCodedPage(dst []byte, p *piece, tables tables, payloads [][]byte) ([]byte, [][]byte) {
	stretches := appendStretches(nil, &p.page)
	for i, text := range stretches {
		if i == 0 {
			dst = appendPageStart(dst, p, tables, 0, len(text), payloads[i])
		} else {
			dst = containerenc.AppendPart(dst, container.TypePageContinuation, container.Part{Size: len(text), Payload: payloads[i]})
		}
		if i < len(p.page.Gaps) {
			gap := p.page.Text[p.page.Gaps[i][0]:p.page.Gaps[i][1]]
			dst = appendBlob(dst, container.FlagInPage, len(gap), blobenc.Encode(gap, o.Method, o.Level))
		}
	}
	return appendStyles(dst, p), payloads[len(stretches):]
}

func appendPageStart(dst []byte, p *piece, tables tables, flags byte, size int, payload []byte) []byte {
	return containerenc.AppendPart(dst, container.TypePageStart, container.Part{
		Flags: flags | p.flags | byte(p.page.Form), Table: slices.Index(tables.charsets, p.page.Charset), Size: size, Payload: payload,
	})
}

func appendStyles(dst []byte, p *piece) []byte {
	if len(p.page.Styles) == 0 {
		return dst
	}
	return containerenc.AppendRecord(dst, container.TypeStyleList, p.page.Styles)
}

// tables are the character tables of a dictionary: one for each legacy charset among its pages.
type tables struct {
	charsets []string
	bodies   [][]byte
}

func newTables(pieces []piece) (t tables) {
	texts := map[string][][]byte{}
	for i := range pieces {
		if p := &pieces[i].page; p.Form.UsesTable() {
			if texts[p.Charset] == nil {
				t.charsets = append(t.charsets, p.Charset)
			}
			texts[p.Charset] = append(texts[p.Charset], p.Text)
		}
	}
	for _, name := range t.charsets {
		t.bodies = append(t.bodies, paging.Table(name, texts[name]))
	}
	return t
}
