package container

import (
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Traits say how an entry is searched. They are kept in the header, where an older reader skips them.
type Traits uint8

// The low bits of Traits are the number of a language, and the others are flags.
const (
	LanguageBits Traits = 0x1f
	// Generated marks what only repeats other files, or is not meant to be read. Ranked search lists it last.
	Generated Traits = 0x20
	// WebPage marks HTML whose name does not say so.
	WebPage Traits = 0x40
	// Unsearched keeps a file out of all results.
	Unsearched Traits = 0x80
)

// Language returns the number of one of the header's Languages. It is 0 for English, and for what has no rules.
func (t Traits) Language() uint8 { return uint8(t & LanguageBits) }

// Of returns the traits that apply to a kind of entry. So one run of traits can pass over folders and pictures.
func (t Traits) Of(kind Kind) Traits {
	switch kind {
	case Text:
		return t
	case Binary:
		return t & Unsearched
	}
	return 0
}

// traitsReader reads runs of traits, each a count of entries and a byte.
type traitsReader struct {
	runs    wire.Cursor
	end     int // of the current run
	current Traits
}

// at returns the traits at an index of the directory. Indexes are asked for in rising order.
func (r *traitsReader) at(index int) Traits {
	for index >= r.end {
		if len(r.runs.Rest) == 0 {
			return 0
		}
		r.end += r.runs.Count(MaxEntries)
		r.current = Traits(r.runs.Byte())
	}
	return r.current
}

// Entities defines named characters of HTML: for each one its name, a semicolon and the character.
type Entities string

// MaxEntityName is the length of HTML's longest name for a character.
const MaxEntityName = len("CounterClockwiseContourIntegral")

// Find returns the character of a name, or "".
func (e Entities) Find(name []byte) string {
	for start, i := 0, 0; i+1 < len(e); i++ {
		if e[i] != ';' {
			continue
		}
		end := i + 2
		for end < len(e) && !utf8.RuneStart(e[end]) {
			end++
		}
		if string(e[start:i]) == string(name) {
			return string(e[i+1 : end])
		}
		start, i = end, end
	}
	return ""
}

// With returns the definitions and one for each further name in text, if define has a character for it.
func (e Entities) With(text []byte, define func(name []byte) string) Entities {
	start := -1
	for i, b := range text {
		switch {
		case b == '&':
			start = i + 1
		case b == ';' && start >= 0:
			name := text[start:i]
			start = -1
			if len(name) == 0 || len(name) > MaxEntityName {
				continue
			}
			if char := define(name); char != "" && e.Find(name) == "" {
				e += Entities(string(name) + ";" + char)
			}
		}
	}
	return e
}
