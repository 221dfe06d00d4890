package pdf

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// This reads and writes the objects of ISO 32000-1, section 7.3. It is given only what PDFium has just written: a file
// of plain objects in sequence, with no object streams and no encryption.

// An object is one of these.
type (
	object     any
	dictionary map[name]object
	array      []object
	reference  int
	name       string // without its slash, and with its escapes undone
	literal    string // a number, a string, true, false or null, as it was written
	stream     struct {
		dictionary
		data []byte
	}
)

const (
	whiteSpace = "\x00\t\n\f\r "
	delimiters = whiteSpace + "()<>[]{}/%"
	maxNesting = 200
)

var errSyntax = errors.New("PDFium wrote pages that sheaf cannot read")

// file is the numbered objects of a PDF.
type file struct {
	objects map[reference]object
	trailer dictionary
	// kept are the pages of a cut, with their annotations and fields. last is the highest number that is in use.
	kept map[reference]bool
	last reference
	// steps counts the work on the layers.
	steps int
}

// direct follows a reference.
func (f *file) direct(o object) object {
	if to, isReference := o.(reference); isReference {
		return f.objects[to]
	}
	return o
}

// dictionary returns nil for an object that is no dictionary.
func (f *file) dictionary(o object) dictionary {
	d, _ := f.direct(o).(dictionary)
	return d
}

// list takes a lone object for an array of one, as the format often does.
func (f *file) list(o object) array {
	switch o := f.direct(o).(type) {
	case nil:
		return nil
	case array:
		return o
	}
	return array{o}
}

type parser struct {
	rest []byte
	bad  bool
}

func parse(data []byte) (*file, error) {
	p, f := &parser{rest: data}, &file{objects: map[reference]object{}}
	for !p.bad && !p.skip("xref") {
		number, err := strconv.Atoi(p.word())
		p.word()
		if err != nil || !p.skip("obj") {
			return nil, errSyntax
		}
		f.objects[reference(number)] = p.indirect()
	}
	_, p.rest, _ = bytes.Cut(p.rest, []byte("trailer"))
	f.trailer, _ = p.object(0).(dictionary)
	if p.bad {
		return nil, errSyntax
	}
	return f, nil
}

func (p *parser) skipSpace() {
	for p.rest = bytes.TrimLeft(p.rest, whiteSpace); bytes.HasPrefix(p.rest, []byte("%")); p.rest = bytes.TrimLeft(p.rest, whiteSpace) {
		_, p.rest, _ = bytes.Cut(p.rest, []byte("\n"))
	}
}

// skip takes a token if it comes next.
func (p *parser) skip(token string) (found bool) {
	p.skipSpace()
	p.rest, found = bytes.CutPrefix(p.rest, []byte(token))
	return found
}

func (p *parser) take(length int) string {
	taken := p.rest[:length]
	p.rest = p.rest[length:]
	return string(taken)
}

// token takes all up to the next delimiter.
func (p *parser) token() string {
	if end := bytes.IndexAny(p.rest, delimiters); end >= 0 {
		return p.take(end)
	}
	return p.take(len(p.rest))
}

func (p *parser) word() string {
	p.skipSpace()
	return p.token()
}

// name takes what follows a slash.
func (p *parser) name() name {
	var decoded []byte
	for written := p.token(); written != ""; {
		b, size := written[0], 1
		if b == '#' && len(written) >= 3 {
			if code, err := strconv.ParseUint(written[1:3], 16, 8); err == nil {
				b, size = byte(code), 3
			}
		}
		decoded, written = append(decoded, b), written[size:]
	}
	return name(decoded)
}

func (p *parser) indirect() object {
	o := p.object(0)
	if d, isDictionary := o.(dictionary); isDictionary && p.skip("stream\r\n") {
		written, _ := d["Length"].(literal)
		length, err := strconv.Atoi(string(written))
		if err != nil || length < 0 || length > len(p.rest) {
			p.bad = true
			return nil
		}
		o, p.rest = stream{d, p.rest[:length]}, p.rest[length:]
		p.bad = p.bad || !p.skip("endstream")
	}
	p.bad = p.bad || !p.skip("endobj")
	return o
}

func (p *parser) object(depth int) object {
	switch {
	case depth > maxNesting:
	case p.skip("/"):
		return p.name()
	case p.skip("<<"):
		d := dictionary{}
		for !p.bad && p.skip("/") {
			key := p.name()
			d[key] = p.object(depth + 1)
		}
		p.bad = p.bad || !p.skip(">>")
		return d
	case p.skip("["):
		a := array{}
		for !p.bad && !p.skip("]") {
			a = append(a, p.object(depth+1))
		}
		return a
	default:
		if length := stringLength(p.rest); length > 0 {
			return literal(p.take(length))
		}
		if word := p.token(); word != "" {
			return p.referenceOr(word)
		}
	}
	p.bad = true
	return nil
}

func (p *parser) referenceOr(word string) object {
	ahead := *p
	if number, err := strconv.Atoi(word); err == nil && ahead.word() == "0" && ahead.word() == "R" {
		*p = ahead
		return reference(number)
	}
	return literal(word)
}

// stringLength returns the length of the string that data starts with, or 0.
func stringLength(data []byte) int {
	if bytes.HasPrefix(data, []byte("<")) {
		return bytes.IndexByte(data, '>') + 1
	}
	for i, open := 0, 0; i < len(data) && data[0] == '('; i++ {
		switch data[i] {
		case '\\':
			i++
		case '(':
			open++
		case ')':
			open--
			if open == 0 {
				return i + 1
			}
		}
	}
	return 0
}

// spelling returns the bytes of a name or a string as PDFium writes it, or "" for any other object.
func spelling(o object) string {
	written, _ := o.(literal)
	switch named, isName := o.(name); {
	case isName:
		return string(named)
	case strings.HasPrefix(string(written), "<"):
		decoded, _ := hex.DecodeString(string(written[1 : len(written)-1])) // as much as is valid
		return string(decoded)
	case strings.HasPrefix(string(written), "("):
		return unescaper.Replace(string(written[1 : len(written)-1]))
	}
	return ""
}

var unescaper = strings.NewReplacer(`\n`, "\n", `\r`, "\r", `\(`, "(", `\)`, ")", `\\`, `\`)

// appendObject writes an object, and gives each reference in it the number that renumber returns.
func appendObject(out []byte, o object, renumber func(reference) int) []byte {
	switch o := o.(type) {
	case reference:
		return fmt.Appendf(out, " %d 0 R", renumber(o))
	case literal:
		return append(append(out, ' '), o...)
	case name:
		out = append(out, '/')
		for _, b := range []byte(o) {
			if b <= ' ' || b > '~' || strings.IndexByte(delimiters+"#", b) >= 0 {
				out = fmt.Appendf(out, "#%02X", b)
			} else {
				out = append(out, b)
			}
		}
		return out
	case array:
		out = append(out, '[')
		for _, item := range o {
			out = appendObject(out, item, renumber)
		}
		return append(out, ']')
	case dictionary:
		out = append(out, "<<"...)
		for _, key := range slices.Sorted(maps.Keys(o)) {
			out = appendObject(appendObject(out, key, renumber), o[key], renumber)
		}
		return append(out, ">>"...)
	case stream:
		return fmt.Appendf(appendObject(out, o.dictionary, renumber), "stream\r\n%s\nendstream", o.data)
	}
	return append(out, " null"...)
}
