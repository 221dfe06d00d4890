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
	"time"

	"golang.org/x/crypto/ssh"

	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/format"
	"github.com/sheaf/sheaf/internal/archive/selection"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/encode/paging"
	"github.com/sheaf/sheaf/internal/wrap"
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
	Auto  Blobs = "auto" // zstd or LZMA, and JPEG pictures by their coefficients, as the level prefers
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
	// Start names the page that the reader and the server open at. Without it, that is an index or a README.
	Start string
	// SiteURL is the site's public address. A URL under it then means the packed file. Without it, canonical links give the address.
	SiteURL string
	// Run is a command that an executable runs after extracting, and License a text that it first asks consent to.
	Run, License string
	// App makes a single-file app: an executable that becomes this program, which is one of the packed files.
	// Arguments may follow, split as a shell splits them, and in those {app} stands for the folder of the files.
	App string
	// Commands makes an app several commands, each given as NAME=PROGRAM, where PROGRAM is as App. The name of the link
	// that starts the app chooses one, or else its first argument does. App, if set, is for any other start.
	Commands []string
	// Env gives an app variables, each as NAME=VALUE. In VALUE, {app} is as in App, and {old} is the caller's value.
	Env []string
	// WithLibraries adds to an app for Linux the shared libraries and the loader that its programs need.
	// Libraries names more, which no header names. Sysroot is the root of the system to take them from, if not this one.
	WithLibraries bool
	Libraries     []string
	Sysroot       string
	// Destination is the folder that an executable offers to extract into. Its first element may be ~, $NAME or %NAME%.
	Destination string
	// Icon is the content of an .ico file, for a Windows executable.
	Icon []byte
	// GUI gives a Windows executable a window in place of a console. An app has that anyway if its program does.
	GUI bool
	// Publisher and ProductVersion, such as 1.2.3, are shown among the properties of a Windows executable.
	// Like Icon, they are by default those of an app's program, and are never encrypted.
	Publisher, ProductVersion string
	// Searchable keeps the text of each page of a PDF, an EPUB or another document, for search. If it is nil, only an HTML file does.
	Searchable *bool
	// NoSearch holds globs, like Exclude, of files that are packed but kept out of the results of search. They stay so in a clone.
	NoSearch []string
	// Recovery adds so many percent of Reed-Solomon data, by which [Repair] can undo about as much damage.
	Recovery float64

	// Base makes the archive an update, which holds only what that one lacks and cannot be read without it.
	// BaseName is what to call the base in a message that asks for it.
	Base     *format.Archive
	BaseName string

	// Passphrase, if set, encrypts the archive in the age format. The output then differs each time.
	// An update without one takes that of an encrypted Base. Neither an app nor a bare archive with Recovery can have one.
	Passphrase string
	// Signer, if set, signs the whole output, which package signature verifies. A clone does not keep a signature.
	Signer ssh.Signer

	// Exclude holds globs of what to leave out. One without a slash matches a name at any depth, and ** crosses folders.
	Exclude []string
	// Follow stores what a symbolic link leads to, and not the link.
	Follow bool
	// PlainModes stores each mode as 755 or 644, so that the umask which the files were made under does not count.
	PlainModes bool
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
	// Note, if set, is told what is added to the files, a line at a time.
	Note func(line string)
	// Progress, if set, is told how many bytes have been coded. Its calls come from any goroutine, and do not overlap.
	Progress func(done, total int64)
}

var (
	targets = []Target{DarwinAMD64, DarwinARM64, HTML, LinuxAMD64, LinuxARM64, Bare, WindowsAMD64}
	codecs  = []Codec{Classic, Phrase}
	levels  = map[Level]codec.Level{Fast: codec.Fast, Default: codec.Default, Best: codec.Best}
	methods = map[Blobs]blobenc.Method{Auto: blobenc.Auto, Zstd: blobenc.Zstd, XZ: blobenc.LZMA, Store: blobenc.Store}
)

// settings are Options that have been checked and given their defaults.
type settings struct {
	Options
	output     wrap.Output
	searchable bool
	level      codec.Level
	method     blobenc.Method
	latest     time.Time // modification time, or zero
	warn       input.Warn
}

func (o Options) settings() (*settings, error) {
	o.Target, o.Codec = cmp.Or(o.Target, Bare), cmp.Or(o.Codec, Phrase)
	o.Level, o.Blobs = cmp.Or(o.Level, Default), cmp.Or(o.Blobs, Auto)
	if o.Passphrase == "" && o.Base != nil {
		o.Passphrase = o.base().Passphrase()
	}
	s := &settings{Options: o, output: o.output(), searchable: o.Target == HTML, level: levels[o.Level], method: methods[o.Blobs], warn: o.Warn}
	if o.Searchable != nil {
		s.searchable = *o.Searchable
	}
	err := cmp.Or(
		checkChoice("target", o.Target, targets),
		checkChoice("codec", o.Codec, codecs),
		checkChoice("level", o.Level, slices.Sorted(maps.Keys(levels))),
		checkChoice("blob codec", o.Blobs, slices.Sorted(maps.Keys(methods))),
		paging.CheckEncoding(o.Encoding),
		selection.CheckGlobs(slices.Concat(o.Exclude, o.NoSearch)),
		o.checkHeader(),
		o.checkApp(),
		o.checkCommands(),
		o.checkLibraries(),
		s.output.Check(),
		o.checkBase(),
		s.readEpoch(),
		s.readSiteURL(),
		s.readLook(),
	)
	if err != nil {
		return nil, optionsError{err}
	}
	return s, nil
}

// output describes the file, but for its look, which has to be read first.
func (o Options) output() wrap.Output {
	return wrap.Output{Target: string(o.Target), Recovery: o.Recovery, Passphrase: o.Passphrase, Signer: o.Signer, TempDir: o.TempDir}
}

func (o Options) classifier() input.Classifier {
	return input.Classifier{Encoding: o.Encoding, AllProse: o.Codec == Classic}
}

func checkChoice[Name ~string](what string, name Name, choices []Name) error {
	if slices.Contains(choices, name) {
		return nil
	}
	var names []string
	for _, choice := range choices {
		names = append(names, string(choice))
	}
	return fmt.Errorf("unknown %s %q: choose from %s", what, name, strings.Join(names, ", "))
}

// needsExecutable reports whether the options ask for anything that only an extractor does.
func (o Options) needsExecutable() bool {
	return o.Run != "" || o.isApp() || o.License != "" || o.Destination != ""
}

func (o Options) checkHeader() error {
	const framing = 128
	lists := strings.Join(slices.Concat(o.Commands, o.Env), "    ")
	switch {
	case len(o.Title)+len(o.Start)+len(o.SiteURL)+len(o.Run)+2*len(o.App+lists)+len(o.Destination)+len(o.License) > container.MaxHeader-framing:
		return errors.New("the title, the command and the licence together are over 1 MiB")
	case strings.ContainsRune(o.Run+o.App+o.Destination, 0):
		return errors.New("the command holds a NUL byte")
	case o.Target == HTML && o.needsExecutable():
		return errors.New("an HTML file cannot run a command or ask consent to a licence, and has no destination")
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
	s.latest = time.Unix(int64(seconds), 0)
	return nil
}

type optionsError struct{ error }

func (optionsError) Is(target error) bool { return target == ErrOptions }
