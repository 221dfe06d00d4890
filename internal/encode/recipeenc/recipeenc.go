// Package recipeenc writes the recipes that package recipe follows.
package recipeenc

import (
	"slices"

	"github.com/sheaf/sheaf/internal/decode/charset"
	"github.com/sheaf/sheaf/internal/decode/deflate"
	"github.com/sheaf/sheaf/internal/decode/recipe"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// Writer gathers the steps of one recipe. Its zero value is ready for use.
type Writer struct {
	steps   []byte
	sources []recipe.Source
	cursors [recipe.MaxSources]int64
	current int
	// copying is a copy that is not written yet, because the next may go on from it, or it may be the last step.
	copying int64
}

// Copy takes bytes from a source, of which a recipe may have recipe.MaxSources.
func (w *Writer) Copy(source recipe.Source, offset, count int64) {
	if count == 0 {
		return
	}
	slot := slices.Index(w.sources, source)
	if slot < 0 {
		slot, w.sources = len(w.sources), append(w.sources, source)
	}
	if slot != w.current {
		w.step(recipe.StepVerb, int64(slot))
		w.current = slot
	}
	if distance := offset - w.cursors[slot]; distance != 0 {
		w.step(recipe.StepSeek, wire.Zigzag(distance))
	}
	w.copying += count
	w.cursors[slot] = offset + count
}

// Literal gives bytes as they are.
func (w *Writer) Literal(bytes []byte) {
	if len(bytes) > 0 {
		w.step(recipe.StepLiteral, int64(len(bytes)))
		w.steps = append(w.steps, bytes...)
		w.cursors[w.current] += int64(len(bytes))
	}
}

// Mark starts the bytes that the matching Deflate, Correct, Inflate, Type1 or Hold works on.
func (w *Writer) Mark() { w.step(recipe.StepVerb, recipe.VerbMark) }

// Deflate compresses the marked bytes.
func (w *Writer) Deflate(s deflate.Settings) {
	w.step(recipe.StepVerb, recipe.VerbDeflate)
	w.steps = wire.AppendUint(w.steps, int64(s.Number()))
}

// Correct compresses the marked bytes as another encoder did.
func (w *Writer) Correct(corrections []byte) {
	w.step(recipe.StepVerb, recipe.VerbCorrect)
	w.steps = wire.AppendString(w.steps, string(corrections))
}

// Inflate replaces the marked stream by its content.
func (w *Writer) Inflate() { w.step(recipe.StepVerb, recipe.VerbInflate) }

// Type1 scrambles the marked bytes as the private part of a font.
func (w *Writer) Type1() { w.step(recipe.StepVerb, recipe.VerbType1) }

// Hold sets the marked bytes aside, for Take to give out.
func (w *Writer) Hold() { w.step(recipe.StepVerb, recipe.VerbHold) }

// Take gives out the next bytes of those that are held.
func (w *Writer) Take(count int64) {
	w.step(recipe.StepVerb, recipe.VerbTake)
	w.steps = wire.AppendUint(w.steps, count)
}

func (w *Writer) step(kind, argument int64) {
	if w.copying > 0 {
		w.steps = wire.AppendUint(w.steps, w.copying<<recipe.StepBits|recipe.StepCopy)
		w.copying = 0
	}
	w.steps = wire.AppendUint(w.steps, argument<<recipe.StepBits|kind)
}

// Finish returns the recipe, and starts another. A page gives its form, and its character table if that uses one.
func (w *Writer) Finish(form charset.Form, table int) []byte {
	if w.copying > 0 {
		// The directory has the piece's size, so the last copy needs no count.
		w.copying = 0
		w.step(recipe.StepCopy, 0)
	}
	whole := []byte{byte(form)<<4 | byte(len(w.sources))}
	if form.UsesTable() {
		whole = wire.AppendUint(whole, int64(table))
	}
	for _, source := range w.sources {
		whole = wire.AppendUint(whole, int64(source))
	}
	whole = append(whole, w.steps...)
	*w = Writer{steps: w.steps[:0], sources: w.sources[:0]}
	return whole
}

// Source names the file or the parts with that number, in one of recipe.InArchive, InBase and InParts.
func Source(place recipe.Source, number int) recipe.Source {
	return recipe.Source(number)<<recipe.PlaceBits | place
}
