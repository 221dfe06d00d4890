package builder

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive/selection"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/wrap/exe"
)

// Target is a kind of output.
type Target string

// The targets.
const (
	Bare         Target = "none" // the container alone
	HTML         Target = "html"
	LinuxAMD64   Target = "linux/amd64"
	LinuxARM64   Target = "linux/arm64"
	WindowsAMD64 Target = "windows/amd64"
	DarwinAMD64  Target = "darwin/amd64"
	DarwinARM64  Target = "darwin/arm64"
)

// Codec is a way to code text.
type Codec string

// The codecs.
const (
	// Phrase codes text as words and phrases, or as lists or blobs where that is smaller.
	Phrase Codec = "phrase"
	// Classic codes all text as patent WO 98/40969 does.
	Classic Codec = "classic"
)

// Level trades packing time for size.
type Level string

// The levels.
const (
	Fast    Level = "fast"
	Default Level = "default"
	Best    Level = "best"
)

// Blobs is a way to code what is not text.
type Blobs string

// The ways to code blobs. Each stores what it cannot shrink.
const (
	Auto  Blobs = "auto" // zstd, or LZMA where that is clearly smaller
	Zstd  Blobs = "zstd"
	XZ    Blobs = "xz" // LZMA
	Store Blobs = "store"
)

// ErrOptions matches the error for options that are wrong whatever the input.
var ErrOptions = errors.New("wrong options")

// Options adjust Pack. The zero value makes a Bare archive with Phrase, Default and Auto.
type Options struct {
	Target Target
	Codec  Codec
	Level  Level
	Blobs  Blobs

	Title string
	// Run is a command that an executable runs after extracting, and License a text that it first asks consent to.
	Run, License string
	// App makes a single-file app: an executable that becomes this program, which is one of the packed files.
	// Arguments may follow, split as a shell splits them, and in those {app} stands for the folder of the files.
	App string
	// Icon is the content of an .ico file, for a Windows executable.
	Icon []byte
	// Searchable keeps the text of each PDF page and EPUB chapter, for search. If it is nil, only an HTML file does.
	Searchable *bool
	// Recovery adds so many percent of Reed-Solomon data, by which `sheaf repair` can undo about as much damage.
	Recovery float64

	// Base makes the archive an update, which holds only what that one lacks and cannot be read without it.
	// BaseName is what to call the base in a message that asks for it.
	Base     *format.Archive
	BaseName string

	// Passphrase, if set, encrypts the archive in the age format. The output then differs each time.
	// An update without one takes that of an encrypted Base. Neither an app nor an archive with Recovery can have one.
	Passphrase string

	// Exclude holds globs of what to leave out. One without a slash matches a name at any depth, and ** crosses folders.
	Exclude []string
	// Follow stores what a symbolic link leads to, and not the link.
	Follow bool
	// Encoding names the charset of text that is neither UTF-8 nor declares its own.
	// Without it the charset is told from the text, or else taken to be Windows-1252.
	Encoding string
	// Styles gives runs, in order, to UTF-8 files by name. Such a file extracts as its plain bytes, and the reader
	// and [format.Archive.ReadStyledPage] show the styles. Other files take theirs from their terminal codes.
	Styles map[string][]format.Run

	// TempDir is where a large archive waits while it is made. It defaults to the system's temporary folder.
	TempDir string
	// Warn, if set, is told of each thing that is left out or that the target cannot extract.
	// Without it, a file that cannot be stored, such as a device, is an error.
	Warn func(message string)
	// Progress, if set, is told how many bytes have been coded. Its calls come from any goroutine, and do not overlap.
	Progress func(done, total int64)
}

var (
	targets = map[Target]bool{
		Bare: false, HTML: false, LinuxAMD64: true, LinuxARM64: true, WindowsAMD64: true, DarwinAMD64: true, DarwinARM64: true,
	}
	textCodecs = map[Codec]container.Type{Phrase: container.TypePhraseWords, Classic: container.TypeMainDictionary}
	levels     = map[Level]codec.Level{Fast: codec.Fast, Default: codec.Default, Best: codec.Best}
	methods    = map[Blobs]blobenc.Method{Auto: blobenc.Auto, Zstd: blobenc.Zstd, XZ: blobenc.LZMA, Store: blobenc.Store}
)

// settings are Options that have been checked and given their defaults.
type settings struct {
	Options
	executable bool
	searchable bool
	textCodec  container.Type
	level      codec.Level
	method     blobenc.Method
	icon       exe.Icon
	latest     *int64 // modification time
}

func (o Options) settings() (settings, error) {
	o.Target = cmp.Or(o.Target, Bare)
	o.Passphrase = cmp.Or(o.Passphrase, passphraseOf(o.Base))
	s := settings{Options: o, searchable: o.Target == HTML}
	if o.Searchable != nil {
		s.searchable = *o.Searchable
	}
	err := cmp.Or(
		choose(&s.executable, "target", o.Target, targets),
		choose(&s.textCodec, "codec", cmp.Or(o.Codec, Phrase), textCodecs),
		choose(&s.level, "level", cmp.Or(o.Level, Default), levels),
		choose(&s.method, "blob codec", cmp.Or(o.Blobs, Auto), methods),
		paging.CheckEncoding(o.Encoding),
		selection.CheckGlobs(o.Exclude),
		o.checkHeader(),
		o.checkApp(),
		o.checkRecovery(),
		o.checkEncryption(),
		o.checkBase(),
		s.readEpoch(),
		s.readIcon(),
	)
	if err != nil {
		return s, optionsError{err}
	}
	return s, nil
}

func choose[Name ~string, Value any](value *Value, what string, name Name, choices map[Name]Value) error {
	var known bool
	if *value, known = choices[name]; known {
		return nil
	}
	var names []string
	for _, name := range slices.Sorted(maps.Keys(choices)) {
		names = append(names, string(name))
	}
	return fmt.Errorf("unknown %s %q: choose from %s", what, name, strings.Join(names, ", "))
}

func (o Options) checkHeader() error {
	const framing = 64
	switch {
	case len(o.Title)+len(o.Run)+2*len(o.App)+len(o.License) > container.MaxHeader-framing:
		return errors.New("the title, the command and the licence together are over 1 MiB")
	case strings.ContainsRune(o.Run+o.App, 0):
		return errors.New("the command holds a NUL byte")
	case o.Target == HTML && o.Run+o.App+o.License != "":
		return errors.New("an HTML file cannot run a command or ask consent to a licence")
	}
	return nil
}

func (s *settings) readEpoch() error {
	value := os.Getenv("SOURCE_DATE_EPOCH")
	if value == "" {
		return nil
	}
	seconds, err := strconv.ParseUint(value, 10, 48)
	if err != nil {
		return fmt.Errorf("SOURCE_DATE_EPOCH is %q, not a number of seconds since 1970", value)
	}
	s.latest = new(int64(seconds))
	return nil
}

func (s *settings) warn(format string, args ...any) {
	if s.Warn != nil {
		s.Warn(fmt.Sprintf(format, args...))
	}
}

type optionsError struct{ error }

func (optionsError) Is(target error) bool { return target == ErrOptions }
