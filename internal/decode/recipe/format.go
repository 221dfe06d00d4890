// Package recipe makes the pieces that are not coded themselves, but told in terms of other content: a near copy, a file of
// an update, or a file whose deflate streams were opened. Package recipeenc writes recipes, and docs/format-recipes.md is the
// specification, whose sections the comments name.
package recipe

import "github.com/sheaf/sheaf/internal/decode/codec"

// See "Limits".
const (
	// MaxChain is how many recipes may stand between a piece and plain content, its own included.
	MaxChain = 3
	// MaxSources is how many files one recipe may copy from.
	MaxSources = 8
	// MaxMarks is how many marks may be open at once.
	MaxMarks = 8
	// MaxOutput bounds what a recipe has made at any one step, before its streams are compressed.
	MaxOutput = 4 * codec.MaxChunk
	// MaxWork bounds the bytes that are decoded and copied for one piece, in all of its chain.
	MaxWork = 1 << 30
)

// Source names a file to copy from: its low bits say where it is, and the others which one. See "Sources".
type Source int64

// Where a source is.
const (
	// InArchive and InBase count entries from the end of a directory, so that views, which sort first, do not move them.
	InArchive Source = iota
	InBase
	InParts

	PlaceBits = 2
)

// A step is a number. Its low bits are one of these, and the others its argument. See "Steps".
const (
	StepCopy    = iota // that many bytes from the source, or with 0 until the piece is whole
	StepLiteral        // that many bytes follow, and take the place of as many in the source
	StepSeek           // move in the source by a signed distance
	StepVerb

	StepBits = 2
)

// The arguments of StepVerb. One below MaxSources turns to that source.
const (
	VerbMark    = MaxSources + iota // starts the bytes that one of the next three works on
	VerbDeflate                     // the number of its settings follows
	VerbType1
	VerbHold
	VerbTake    // a count follows
	VerbCorrect // corrections follow
	VerbInflate
)
