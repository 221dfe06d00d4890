package container

import (
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Source is the file that holds a container. It has the contract of io.ReaderAt.
type Source interface {
	ReadAt(p []byte, off int64) (int, error)
}

// Header is what an archive says of itself.
type Header struct {
	Title   string
	Run     string // the command that an executable runs after extracting
	License string // the text that an executable asks consent to
	Partial bool   // a clone that left something out
	// App is the program that a single-file app becomes, and then its first arguments.
	App []string
	// Key is a strong hash of an app's content, which names its folder in the cache.
	Key string
	// An update has the digest of the edition that it was made against, and what to call that in a message.
	BaseEdition, BaseName string
	// Destination is the folder that an installer offers to extract into.
	Destination string
	// Env holds an app's variables, each as NAME=VALUE.
	Env []string
	// Commands are the other commands that an app can be: see CommandWords. With OnlyCommands, the user must name one.
	Commands     []string
	OnlyCommands bool
	// Libraries is the folder of the libraries that were packed for an app, which also has its patches.
	Libraries string
	// Languages are the rules by which search finds a word's other forms. Each starts with the byte that Traits know it by.
	Languages []string
	// Entities are the named characters that the web pages use, beyond those that search knows.
	Entities Entities
	// StartPage is the name of the page that the site opens at, and SiteURL its public address, with a slash at its end.
	StartPage, SiteURL string
}

// Tags of the header's fields. A reader skips those that it does not know.
const (
	TagTitle = iota + 1
	TagRun
	TagLicense
	TagPartial
	TagApp // once for each word
	TagKey
	TagBaseEdition
	TagBaseName
	TagDestination
	TagEnv     // once for each variable
	TagCommand // once for each command
	TagOnlyCommands
	TagLibraries
	TagTraits
	TagLanguage // once for each language
	TagEntities
	TagStartPage
	TagSiteURL
)

// Archive is an open container. Nothing in it changes after Open, so threads may share it.
type Archive struct {
	Header
	Source Source
	// Base is that of an update, once package recipe has attached it, which is before anything is read.
	Base *Archive
	// Offsets in Source of the header, of the first record after the directory, and of the trailer's end.
	Start, Content, End int64
	// Count is the number of entries, views included, and Size the total that the files extract to.
	Count int
	Size  int64

	traits  []byte  // of the entries, as runs
	indexes int64   // where the optional records between the contents and the directory start
	blocks  []int64 // where each directory block starts, and the last one ends
}

// ErrNoTrailer says that a file does not end as an archive does. It may be one that was cut short.
var ErrNoTrailer error = fault.NotArchive

// Open reads the trailer that ends at the given offset, the header and the table of contents.
func Open(src Source, end int64) (*Archive, error) {
	a := &Archive{Source: src}
	if err := a.readTrailer(end); err != nil {
		return nil, err
	}
	return a.openFront()
}

// OpenFront opens a container that is known to run from 0 to end. It does without the trailer, which may not have come yet.
func OpenFront(src Source, end int64) (*Archive, error) {
	return (&Archive{Source: src, End: end}).openFront()
}

func (a *Archive) openFront() (*Archive, error) {
	next, err := a.ReadHeader()
	if err == nil {
		err = a.ReadContents(next)
	}
	if err == nil && a.Content > a.End {
		err = damagedAt(next, "lists more than the archive holds")
	}
	if err != nil {
		return nil, err
	}
	return a, nil
}

func (a *Archive) readTrailer(end int64) error {
	length := int(min(end, int64(TrailerSize+maxPadding)))
	tail, err := a.read(nil, end-int64(length), length)
	if err != nil {
		return err
	}
	for ; len(tail) >= TrailerSize; tail, end = tail[:len(tail)-1], end-1 {
		trailer := tail[len(tail)-TrailerSize:]
		if string(trailer[2+16:][:len(Magic)]) == Magic {
			at := end - int64(TrailerSize)
			record, _, err := Split(trailer, at)
			if err != nil {
				return err
			}
			a.Start, a.End = int64(wire.Uint64(trailer[2:])), int64(wire.Uint64(trailer[2+8:]))
			// Without this test, a file cut just after an archive stored inside it would open as that one.
			if record.Type != TypeTrailer || a.End != end || uint64(a.Start) > uint64(at) {
				return damagedAt(at, "is the trailer of a file of another length")
			}
			return nil
		}
		if tail[len(tail)-1] != 0 {
			break
		}
	}
	return ErrNoTrailer
}

// ReadHeader fills in the Header from the record at Start, and returns the offset of the next record.
func (a *Archive) ReadHeader() (int64, error) {
	record, next, err := a.ReadRecord(new([]byte), a.Start)
	if err != nil {
		return 0, err
	}
	c := wire.Cursor{Rest: record.Body}
	if record.Type != TypeHeader || len(record.Body) > MaxHeader || string(c.Take(len(Magic))) != Magic {
		return 0, damagedAt(a.Start, "is not a header")
	}
	if version := c.Uint(); version != Version {
		return 0, fault.New(fault.Unsupported, "it has format version "+wire.Decimal(version))
	}
	for len(c.Rest) > 0 {
		switch tag, value := c.Uint(), string(c.Bytes()); tag {
		case TagTitle:
			a.Title = value
		case TagRun:
			a.Run = value
		case TagLicense:
			a.License = value
		case TagPartial:
			a.Partial = true
		case TagApp:
			a.App = append(a.App, value)
		case TagStartPage:
			a.StartPage = value
		case TagSiteURL:
			a.SiteURL = value
		case TagKey:
			a.Key = value
		case TagBaseEdition:
			a.BaseEdition = value
		case TagBaseName:
			a.BaseName = value
		case TagDestination:
			a.Destination = value
		case TagEnv:
			a.Env = append(a.Env, value)
		case TagCommand:
			a.Commands = append(a.Commands, value)
		case TagOnlyCommands:
			a.OnlyCommands = true
		case TagTraits:
			a.traits = []byte(value)
		case TagLanguage:
			a.Languages = append(a.Languages, value)
		case TagEntities:
			a.Entities = Entities(value)
		case TagLibraries:
			a.Libraries = value
		}
	}
	if c.Bad {
		return 0, damagedAt(a.Start, "is not a header")
	}
	return next, nil
}

// ReadContents reads the table of contents, which is the first required record from the given offset on.
func (a *Archive) ReadContents(offset int64) error {
	var buf []byte
	record, next, err := a.ReadRecord(&buf, offset)
	for err == nil && record.Optional() {
		offset = next
		record, next, err = a.ReadRecord(&buf, offset)
	}
	if err != nil {
		return err
	}
	c := wire.Cursor{Rest: record.Body}
	count := c.Uint()
	if count > MaxEntries {
		return fault.New(fault.TooLarge, "it has more than 2097152 entries")
	}
	a.Count, a.Size, a.indexes = int(count), c.Uint(), next
	a.blocks = make([]int64, (a.Count+BlockEntries-1)/BlockEntries+1)
	for i := range a.blocks {
		next += int64(c.Count(MaxRecord))
		a.blocks[i] = next
	}
	a.Content = next
	if c.Bad || record.Type != TypeContents {
		return damagedAt(offset, "is not a table of contents")
	}
	return nil
}

// ReadRecord reads the record at an offset of Source into buf, and returns the offset of the next.
func (a *Archive) ReadRecord(buf *[]byte, offset int64) (record Record, next int64, err error) {
	*buf, err = a.read(*buf, offset, int(max(0, min(maxRecordHead, a.End-offset))))
	if err != nil {
		return record, 0, err
	}
	length := RecordLength(*buf)
	next = offset + int64(length)
	if length == 0 || next > a.End {
		return record, 0, damagedAt(offset, "has an impossible length")
	}
	*buf, err = a.read(*buf, offset, length)
	if err == nil {
		record, _, err = Split(*buf, offset)
	}
	return record, next, err
}

func (a *Archive) read(buf []byte, offset int64, length int) ([]byte, error) {
	buf = wire.Resize(buf, length)
	if n, err := a.Source.ReadAt(buf, offset); n < length {
		if err == nil || err.Error() == "EOF" {
			err = cutShort(offset + int64(n))
		}
		return buf, err
	}
	return buf, nil
}

func cutShort(offset int64) error {
	return fault.New(fault.Damaged, "it ends before byte "+wire.Decimal(offset))
}

// Tally counts records and their bytes by type.
type Tally [256]struct{ Records, Bytes int64 }

// CheckRecords hops from the header to the trailer and verifies every checksum, without decoding.
// It adds each record to tally, unless that is nil.
func (a *Archive) CheckRecords(tally *Tally) error {
	var buf []byte
	for offset := a.Start; offset < a.End; {
		record, next, err := a.ReadRecord(&buf, offset)
		if err != nil {
			return err
		}
		if tally != nil {
			tally[record.Type].Records++
			tally[record.Type].Bytes += next - offset
		}
		offset = next
	}
	return nil
}
