// Package ooxml has what Word, Excel and PowerPoint files share: the package of parts (ECMA-376, part 2), and drawings.
package ooxml

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/sheaf/sheaf/internal/document/book"
	"github.com/sheaf/sheaf/internal/document/render"
	"github.com/sheaf/sheaf/internal/document/xmltree"
)

// compoundFile starts the files of Office before 2007. A newer one is wrapped in such a file when it is encrypted.
const compoundFile = "\xd0\xcf\x11\xe0"

// Package is a document that is being rendered.
type Package struct {
	*xmltree.Zip
	W *render.Writer
	// Main is the part that holds the document, the workbook or the presentation.
	Main  *Part
	root  *Part
	parts map[string]*Part
}

// Part is a file of the package, with its relationships to others. A nil one has none, and is empty.
type Part struct {
	*Package
	Name  string
	links []link
	byID  map[string]link
}

// link is a relationship. Its kind is the last word of its type.
type link struct {
	kind, target string
	isExternal   bool
}

// Open finds the main part.
func Open(ctx context.Context, r io.ReaderAt, size int64) (*Package, error) {
	if book.StartsWith(r, compoundFile) {
		return nil, errors.New("it is locked by a password, or is in the format of Office before 2007")
	}
	zipped, err := xmltree.OpenZip(ctx, r, size)
	if err != nil {
		return nil, err
	}
	p := &Package{Zip: zipped, W: render.New(ctx, r), parts: map[string]*Part{}}
	p.root = p.part("")
	p.Main = p.root.OfKind("officeDocument")
	if p.Main == nil {
		return nil, p.Refuse("an Office document")
	}
	return p, nil
}

// Refuse returns the error for a package that lacks what its kind must have.
func (p *Package) Refuse(kind string) error {
	if p.Err() != nil {
		return p.Err()
	}
	return fmt.Errorf("it is not %s", kind)
}

// Finish returns the book, with the title of its properties or else that which is given.
func (p *Package) Finish(title string) (*book.Book, error) {
	if p.Err() != nil {
		return nil, p.Err()
	}
	properties := p.root.OfKind("core-properties").Tree() // damage here costs only the title
	if own := book.RealTitle(properties.Child("title").Content()); own != "" {
		title = own
	}
	return p.W.Finish(title, properties.Child("language").Content())
}

func (p *Package) part(name string) *Part {
	if p.parts[name] != nil {
		return p.parts[name]
	}
	part := &Part{Package: p, Name: name, byID: map[string]link{}}
	folder, base := path.Split(name)
	for n := range p.Zip.Tree(folder + "_rels/" + base + ".rels").All("Relationship") {
		l := link{kind: path.Base(n.Attr("Type")), target: n.Attr("Target"), isExternal: n.Attr("TargetMode") == "External"}
		switch {
		case l.kind == "hyperlink":
			l.isExternal = true
		case l.isExternal:
		case strings.HasPrefix(l.target, "/"):
			l.target = l.target[1:]
		default:
			l.target = path.Join(folder, l.target)
		}
		part.links, part.byID[n.Attr("Id")] = append(part.links, l), l
	}
	p.parts[name] = part
	return part
}

// Tree parses the part.
func (p *Part) Tree() *xmltree.Node { return p.Stream(nil) }

// Stream parses the part as xmltree.Parse does.
func (p *Part) Stream(take func(*xmltree.Node) bool) *xmltree.Node {
	if p == nil {
		return nil
	}
	return p.Zip.Stream(p.Name, take)
}

// AllOfKind returns the parts that this one has relationships of a kind to.
func (p *Part) AllOfKind(kind string) (parts []*Part) {
	for i := 0; p != nil && i < len(p.links); i++ {
		if l := p.links[i]; l.kind == kind && !l.isExternal {
			parts = append(parts, p.part(l.target))
		}
	}
	return parts
}

// OfKind returns the first of those, or nil.
func (p *Part) OfKind(kind string) *Part {
	if parts := p.AllOfKind(kind); len(parts) > 0 {
		return parts[0]
	}
	return nil
}

// ByID returns the part that a relationship leads to, or nil.
func (p *Part) ByID(id string) *Part {
	if l, found := p.byID[id]; found && !l.isExternal {
		return p.part(l.target)
	}
	return nil
}

// URL returns where a relationship leads outside the package, or "".
func (p *Part) URL(id string) string {
	if l := p.byID[id]; l.isExternal {
		return l.target
	}
	return ""
}

// Picture shows the picture that a relationship leads to. One that is only linked to is marked as missing.
func (p *Part) Picture(id, description string) {
	if l := p.byID[id]; l.isExternal {
		p.W.MissingPicture(description)
	} else {
		p.W.Picture(p.Member(l.target), description)
	}
}

// Alternative returns one of the spellings of some content, which would else show twice.
func Alternative(n *xmltree.Node) *xmltree.Node {
	if choice := n.Child("Choice"); choice != nil {
		return choice
	}
	return n.Child("Fallback")
}

// HasURLs reports whether the part has any link to the outside.
func (p *Part) HasURLs() bool {
	return slices.ContainsFunc(p.links, func(l link) bool { return l.kind == "hyperlink" })
}
