// Package linked gives a stub the features of its variant, and lets the linker drop the others.
package linked

import (
	"github.com/sheaf/sheaf/internal/decode/classic"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/jpeg"
	"github.com/sheaf/sheaf/internal/decode/list"
	"github.com/sheaf/sheaf/internal/decode/lzma"
	"github.com/sheaf/sheaf/internal/decode/phrase"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/decode/style"
	"github.com/sheaf/sheaf/internal/decode/zstd"
)

// Codecs returns new decoders.
func Codecs() (c container.Codecs) {
	if Has(container.NeedClassic) {
		c.Classic = new(classic.Decoder)
	}
	if Has(container.NeedPhrase) {
		c.Phrase = new(phrase.Decoder)
	}
	if Has(container.NeedList) {
		c.List = new(list.Decoder)
	}
	if Has(container.NeedZstd) {
		c.Zstd = new(zstd.Decoder)
	}
	if Has(container.NeedLZMA) {
		c.LZMA = new(lzma.Decoder)
	}
	if Has(container.NeedJPEG) {
		c.JPEG = &jpeg.Decoder{Zstd: c.Zstd, LZMA: c.LZMA}
	}
	if Has(container.NeedStyles) {
		c.Styles = new(style.Decoder)
	}
	if Has(container.NeedAnyDeflate) {
		c.Recipes = recipe.NewMaker(Codecs).WithAnyDeflate()
	} else if Has(container.NeedDelta) {
		c.Recipes = recipe.NewMaker(Codecs)
	}
	return c
}

// Has reports whether this variant can do something. It comes to a constant, so the code that it guards is left out of the others.
func Has(need container.Needs) bool { return features&need != 0 }
