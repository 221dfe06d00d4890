// Package linked gives a stub the decoders of its variant, and lets the linker drop the others.
package linked

import (
	"github.com/sheaf/sheaf/internal/decode/classic"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/list"
	"github.com/sheaf/sheaf/internal/decode/lzma"
	"github.com/sheaf/sheaf/internal/decode/phrase"
	"github.com/sheaf/sheaf/internal/decode/zstd"
)

// Codecs returns new decoders.
func Codecs() (c container.Codecs) {
	if decoders&container.NeedClassic != 0 {
		c.Classic = new(classic.Decoder)
	}
	if decoders&container.NeedPhrase != 0 {
		c.Phrase = new(phrase.Decoder)
	}
	if decoders&container.NeedList != 0 {
		c.List = new(list.Decoder)
	}
	if decoders&container.NeedZstd != 0 {
		c.Zstd = new(zstd.Decoder)
	}
	if decoders&container.NeedLZMA != 0 {
		c.LZMA = new(lzma.Decoder)
	}
	return c
}

// Has reports whether this variant can do something. It comes to a constant, so the code that it guards is left out of the others.
func Has(need container.Needs) bool { return decoders&need != 0 }
