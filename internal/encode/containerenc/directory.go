package containerenc

import (
	"github.com/sheaf/sheaf/internal/decode/bytemodel"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// AppendFront appends all that comes before the content: the header, the table of contents,
// the name index and the directory. The entries must be sorted by name.
func AppendFront(dst []byte, h *container.Header, entries []container.Entry) []byte {
	var size int64
	for i := range entries {
		if !entries[i].IsView() {
			size += entries[i].Size
		}
	}
	dst = appendPadding(appendHeader(dst, h, entries), entries)
	var directory []byte
	if len(entries) > container.BlockEntries {
		directory = AppendRecord(nil, container.TypeNameIndex, NameIndex(entries))
	}
	contents := wire.AppendUint(wire.AppendUint(nil, int64(len(entries))), size)
	contents = wire.AppendUint(contents, int64(len(directory)))
	var w blockWriter
	for len(entries) > 0 {
		start, count := len(directory), min(len(entries), container.BlockEntries)
		directory = AppendRecord(directory, container.TypeDirectory, w.block(entries[:count]))
		contents = wire.AppendUint(contents, int64(len(directory)-start))
		entries = entries[count:]
	}
	return append(AppendRecord(dst, container.TypeContents, contents), directory...)
}

// appendPadding keeps an archive within the limit on expansion. Only copies of huge, empty files need it.
func appendPadding(dst []byte, entries []container.Entry) []byte {
	var size, content int64
	for i := range entries {
		size += entries[i].Size
		for j := range entries[i].Pieces {
			p := &entries[i].Pieces[j]
			content = max(content, p.Offset+int64(p.Length))
		}
	}
	const most = 1 << 20
	for lacking := (size-container.FreeSize)/container.MaxExpansion - content; lacking > 0; lacking -= most {
		dst = AppendRecord(dst, container.TypePadding, make([]byte, min(lacking, most)))
	}
	return dst
}

type blockWriter struct {
	coder   bytemodel.Coder
	numbers []byte
	last    [2]container.Piece // by Kind
}

func (w *blockWriter) block(entries []container.Entry) []byte {
	w.coder.StartWriting(nil)
	w.numbers, w.last = w.numbers[:0], [2]container.Piece{}
	previous := &container.Entry{}
	for i := range entries {
		e := &entries[i]
		shared := sharedPrefix(previous.Name, e.Name)
		w.coder.Uint(container.FieldShared, int64(shared))
		w.text(e.Name, shared)
		w.coder.Uint(container.FieldKind, int64(e.Kind))
		w.coder.Uint(container.FieldMode, int64(e.Mode))
		w.coder.Uint(container.FieldSeconds, wire.Zigzag(e.Seconds-previous.Seconds))
		w.coder.Uint(container.FieldNanos, int64(e.Nanos))
		switch e.Kind {
		case container.Link:
			w.text(e.Target, 0)
		case container.Text, container.Binary:
			w.pieces(e)
		}
		previous = e
	}
	body := append(wire.AppendUint(nil, int64(len(w.numbers))), w.numbers...)
	return append(body, w.coder.Finish()...)
}

func sharedPrefix(a, b string) (n int) {
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

func (w *blockWriter) text(name string, shared int) {
	w.coder.Follow(container.FieldName, []byte(name[max(0, shared-2):shared]))
	for i := shared; i < len(name); i++ {
		w.coder.Byte(container.FieldName, name[i])
	}
	w.coder.Byte(container.FieldName, 0)
}

func (w *blockWriter) pieces(e *container.Entry) {
	w.coder.Uint(container.FieldPieces, int64(len(e.Pieces)))
	last, number := &w.last[e.Kind], 0
	for i := range e.Pieces {
		p, expected := &e.Pieces[i], last.Following()
		length, bundle, skipped := p.Length, 0, 0
		if p.Inner != 0 {
			length, bundle = p.Inner, p.Length
		}
		if e.Kind == container.Text {
			skipped, number = p.Number-number-1, p.Number
		}
		length <<= 1
		if p.Offset != expected.Offset || bundle != expected.Length || p.Skip != expected.Skip ||
			p.Dictionary != expected.Dictionary || skipped != 0 {
			length |= 1
			w.coder.Uint(container.FieldOffset, wire.Zigzag(p.Offset-expected.Offset))
			w.coder.Uint(container.FieldBundle, int64(bundle))
			w.coder.Uint(container.FieldSkip, int64(p.Skip))
			w.coder.Uint(container.FieldDictionary, wire.Zigzag(p.Dictionary.Offset-expected.Dictionary.Offset))
			w.coder.Uint(container.FieldDictionary, wire.Zigzag(int64(p.Dictionary.Length-expected.Dictionary.Length)))
			w.coder.Uint(container.FieldNumber, int64(skipped))
		}
		w.numbers = wire.AppendUint(wire.AppendUint(w.numbers, int64(length)), int64(p.Size))
		if e.Kind == container.Text && i > 0 {
			w.numbers = wire.AppendUint(w.numbers, int64(p.Line-last.Line))
		}
		*last = *p
	}
}
