package pdf

import (
	"bytes"
	"compress/flate"
	"encoding/ascii85"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"golang.org/x/image/tiff/lzw"
)

// Many programs give all pages one dictionary of resources. PDFium copies it whole, and with it the pictures of
// every other page and the forms that may hold their text. So each page keeps only the resources that it names.

// maxContent bounds what a stream of drawing operators decodes to.
const maxContent = 256 << 20

// namedResources are used only where the content names them. Colour spaces also apply by default, and hold no content.
var namedResources = []name{"XObject", "Font", "Pattern", "Shading", "ExtGState", "Properties"}

// outwardKeys lead from a page to the rest of its document: threads of articles, an editor's own copy of the file,
// bookmarks, and actions.
var outwardKeys = []name{"B", "PieceInfo", "Prev", "First", "AA", "Next", "DPart"}

// kinKeys lead to a page, an annotation or a field, which may be one that is left out.
var kinKeys = []name{"Parent", "P", "IRT", "Popup"}

// pruned returns an object without what leads to other pages. It follows no references: rewrite comes to those in turn.
func (f *file) pruned(o object) (_ object, err error) {
	switch o := o.(type) {
	case array:
		o = slices.Clone(o)
		for i := 0; i < len(o) && err == nil; i++ {
			o[i], err = f.pruned(o[i])
		}
		return o, err
	case dictionary:
		return f.prunedDictionary(o, o)
	case stream:
		o.dictionary, err = f.prunedDictionary(o.dictionary, o)
		return o, err
	}
	return o, nil
}

// prunedDictionary is also given the object that the dictionary is, or heads.
func (f *file) prunedDictionary(d dictionary, owner object) (kept dictionary, err error) {
	kept = dictionary{}
	for key, value := range d {
		switch {
		case key == "Resources":
			kept[key], err = f.usedResources(owner, f.dictionary(value))
		case key == "CharProcs": // its keys are the names of glyphs, such as B
			kept[key] = f.direct(value)
		case key == "Kids":
			kept[key] = slices.DeleteFunc(slices.Clone(f.list(value)), func(kid object) bool { return !f.isKept(kid) })
		case f.leadsOutward(d, key):
		default:
			kept[key], err = f.pruned(value)
		}
		if err != nil {
			return nil, err
		}
	}
	return kept, nil
}

func (f *file) leadsOutward(d dictionary, key name) bool {
	if key == "A" && d["Rect"] != nil {
		isWebLink := f.direct(f.dictionary(d[key])["S"]) == name("URI")
		return !isWebLink
	}
	if slices.Contains(kinKeys, key) {
		return f.dictionary(d[key]) != nil && !f.isKept(d[key])
	}
	return slices.Contains(outwardKeys, key)
}

// usedResources returns those of the resources that a page, a form, a pattern or a Type 3 font draws with.
func (f *file) usedResources(owner object, all dictionary) (dictionary, error) {
	used, seen := maps.Clone(all), map[name]bool{}
	for _, kind := range namedResources {
		delete(used, kind)
	}
	for pending := f.drawings(owner); len(pending) > 0; pending = pending[1:] {
		drawing, _ := f.direct(pending[0]).(stream)
		content, err := f.decode(drawing)
		if err != nil {
			return nil, err
		}
		// What only looks like a name, within a string, does no harm.
		for p := (parser{rest: content}); bytes.IndexByte(p.rest, '/') >= 0; {
			p.rest = p.rest[bytes.IndexByte(p.rest, '/')+1:]
			if named := p.name(); !seen[named] {
				seen[named] = true
				pending = append(pending, f.keepResource(named, all, used)...)
			}
		}
	}
	return used, nil
}

// keepResource copies the resources of that name. It returns their drawings, where those have no resources of their own.
func (f *file) keepResource(named name, all, used dictionary) (borrowers array) {
	for _, kind := range namedResources {
		resource := f.dictionary(all[kind])[named]
		if resource == nil {
			continue
		}
		if used[kind] == nil {
			used[kind] = dictionary{}
		}
		used[kind].(dictionary)[named] = resource
		header := f.dictionary(resource)
		if s, isStream := f.direct(resource).(stream); isStream {
			header = s.dictionary
		}
		if draws := header["Subtype"] == name("Form") || header["Subtype"] == name("Type3"); draws && header["Resources"] == nil {
			borrowers = append(borrowers, f.drawings(f.direct(resource))...)
		}
	}
	return borrowers
}

// drawings returns the streams of operators that belong to a page, a form, a pattern or a Type 3 font.
func (f *file) drawings(owner object) array {
	if d, isDictionary := owner.(dictionary); isDictionary {
		return slices.AppendSeq(slices.Clone(f.list(d["Contents"])), maps.Values(f.dictionary(d["CharProcs"])))
	}
	return array{owner}
}

// decode returns as much of a stream as is intact, since that is what a viewer draws.
func (f *file) decode(s stream) ([]byte, error) {
	data := s.data
	for _, filter := range f.list(s.dictionary["Filter"]) {
		var r io.Reader
		switch filter, _ := f.direct(filter).(name); filter {
		case "FlateDecode":
			const zlibHeader = 2
			r = flate.NewReader(bytes.NewReader(data[min(zlibHeader, len(data)):]))
		case "LZWDecode":
			r = lzw.NewReader(bytes.NewReader(data), lzw.MSB, 8)
		case "ASCII85Decode":
			digits, _, _ := bytes.Cut(data, []byte("~>"))
			r = ascii85.NewDecoder(bytes.NewReader(digits))
		case "ASCIIHexDecode":
			r = hex.NewDecoder(bytes.NewReader(bytes.Join(bytes.Fields(data), nil)))
		default:
			return nil, fmt.Errorf("a page is coded by %.40q, so sheaf cannot tell what it shows", filter)
		}
		data, _ = io.ReadAll(io.LimitReader(r, maxContent))
		if len(data) == maxContent {
			return nil, fmt.Errorf("the drawing of a page is over %d MiB", maxContent>>20)
		}
	}
	for _, parameters := range f.list(s.dictionary["DecodeParms"]) {
		if predictor := f.direct(f.dictionary(parameters)["Predictor"]); predictor != nil && predictor != literal("1") {
			return nil, errors.New("a page is coded as a picture would be, so sheaf cannot tell what it shows")
		}
	}
	return data, nil
}
