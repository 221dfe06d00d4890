package epub

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
)

const (
	containerPath  = "META-INF/container.xml"
	encryptionPath = "META-INF/encryption.xml"
	typeNCX        = "application/x-dtbncx+xml"
)

// packageDocument is the .opf file, which lists a book's files and puts its chapters in order.
type packageDocument struct {
	Titles    []string `xml:"metadata>title"`
	Languages []string `xml:"metadata>language"`
	Items     []struct {
		ID         string `xml:"id,attr"`
		Href       string `xml:"href,attr"`
		Type       string `xml:"media-type,attr"`
		Properties string `xml:"properties,attr"`
	} `xml:"manifest>item"`
	Spine []struct {
		ID string `xml:"idref,attr"`
	} `xml:"spine>itemref"`
}

// readXML is as lenient as reading apps are, since many books are not well formed.
func (b *Book) readXML(member string, into any) error {
	data, err := b.Read(member)
	if err != nil {
		return err
	}
	decoder := xml.NewDecoder(bytes.NewReader(toUTF8(data)))
	decoder.Strict, decoder.Entity = false, xml.HTMLEntity
	decoder.CharsetReader = func(_ string, converted io.Reader) (io.Reader, error) { return converted, nil }
	if err := decoder.Decode(into); err != nil {
		return fmt.Errorf("%s: %w", member, err)
	}
	return nil
}

func (b *Book) findPackage() (string, error) {
	var container struct {
		Roots []struct {
			Path string `xml:"full-path,attr"`
		} `xml:"rootfiles>rootfile"`
	}
	if err := b.readXML(containerPath, &container); err != nil {
		return "", err
	}
	for _, root := range container.Roots {
		if member, _ := b.resolve("", root.Path); member != "" {
			return member, nil
		}
	}
	return "", errors.New("its package document is missing")
}

// readPackage fills in all but the members, and returns the media type of each file in the manifest.
func (b *Book) readPackage() (types map[string]string, err error) {
	root, err := b.findPackage()
	if err != nil {
		return nil, err
	}
	var document packageDocument
	if err := b.readXML(root, &document); err != nil {
		return nil, err
	}
	b.Title, b.Language = first(document.Titles), first(document.Languages)

	var navigation, ncx string
	types, paths := map[string]string{}, map[string]string{}
	for _, item := range document.Items {
		member, _ := b.resolve(root, item.Href)
		types[member], paths[item.ID] = item.Type, member
		if slices.Contains(strings.Fields(item.Properties), "nav") {
			navigation = member
		} else if item.Type == typeNCX {
			ncx = member
		}
	}
	inSpine := map[string]bool{}
	for _, item := range document.Spine {
		// A file may be in the spine only once, which also keeps a small book from having endless text.
		if member := paths[item.ID]; member != "" && !inSpine[member] {
			b.Chapters, inSpine[member] = append(b.Chapters, Chapter{Path: member}), true
		}
	}
	if len(b.Chapters) == 0 {
		return nil, errors.New("it has no chapters")
	}
	if err := b.checkUnlocked(); err != nil {
		return nil, err
	}
	b.readContents(navigation, ncx)
	return types, nil
}

func first(texts []string) string {
	if len(texts) == 0 {
		return ""
	}
	return oneLine(texts[0])
}

// checkUnlocked lets pass a book that encrypts only its fonts, as many do.
func (b *Book) checkUnlocked() error {
	var encryption struct {
		References []struct {
			URI string `xml:"URI,attr"`
		} `xml:"EncryptedData>CipherData>CipherReference"`
	}
	if err := b.readXML(encryptionPath, &encryption); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	encrypted := map[string]bool{}
	for _, reference := range encryption.References {
		member, _ := b.resolve("", reference.URI)
		encrypted[member] = true
	}
	if slices.ContainsFunc(b.Chapters, func(c Chapter) bool { return encrypted[c.Path] }) {
		return ErrLocked
	}
	return nil
}
