// Package patch holds the changes that an app makes to the cached copies of its programs, so that they use the libraries
// packed with them. The archive keeps each file as it was, since a loader's path must be absolute and only the extractor
// knows it. docs/format.md has the layout.
package patch

import (
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// What is in the folder that an app's header names for its libraries.
const (
	ListName     = "/patches"
	CharsetsName = "/gconv"
	LocalesName  = "/locale"
)

// The packed C library reads these variables in place of GCONV_PATH and LOCPATH, which the host's programs would obey too.
// Each is as long as the name that it replaces.
const (
	CharsetsVariable = "SHEAF_CONV"
	LocalesVariable  = "SHEAF_L"
)

// Write puts bytes into a file.
type Write struct {
	Offset int64
	// InFolder says that the absolute path of the app's folder goes before the bytes.
	InFolder bool
	Bytes    []byte
}

// File is all that is written into one file.
type File struct {
	Name   string
	Writes []Write
}

// Size returns the size that the file has afterwards.
func (f *File) Size(before int64) int64 {
	for _, w := range f.Writes {
		before = max(before, w.Offset+int64(len(w.Bytes)))
	}
	return before
}

// List is sorted by name.
type List []File

// Find returns the patch of a file, or nil.
func (l List) Find(name string) *File {
	for len(l) > 0 {
		switch middle := len(l) / 2; {
		case l[middle].Name == name:
			return &l[middle]
		case l[middle].Name < name:
			l = l[middle+1:]
		default:
			l = l[:middle]
		}
	}
	return nil
}

// Append appends the list as Parse reads it.
func (l List) Append(dst []byte) []byte {
	for _, f := range l {
		dst = wire.AppendUint(wire.AppendString(dst, f.Name), int64(len(f.Writes)))
		for _, w := range f.Writes {
			var inFolder byte
			if w.InFolder {
				inFolder = 1
			}
			dst = wire.AppendString(append(wire.AppendUint(dst, w.Offset), inFolder), string(w.Bytes))
		}
	}
	return dst
}

// Parse reads a list, which then shares the data.
func Parse(data []byte) (l List, err error) {
	c := wire.Cursor{Rest: data}
	for len(c.Rest) > 0 {
		f := File{Name: string(c.Bytes())}
		for count := c.Uint(); count > 0 && !c.Bad; count-- {
			f.Writes = append(f.Writes, Write{Offset: c.Uint(), InFolder: c.Byte() != 0, Bytes: c.Bytes()})
		}
		l = append(l, f)
	}
	if c.Bad {
		return nil, fault.New(fault.Damaged, "the app's patches are cut short")
	}
	return l, nil
}
