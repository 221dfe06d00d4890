package container

// PartsPrefix starts the name of a hidden entry that holds what was inside the archive's deflate streams.
// One digit follows. Only recipes read such an entry.
const PartsPrefix = ViewPrefix + "/parts/"

// IsParts reports whether the entry's name starts with PartsPrefix.
func (e *Entry) IsParts() bool {
	return len(e.Name) > len(PartsPrefix) && e.Name[:len(PartsPrefix)] == PartsPrefix
}

// HoldsRecipes reports whether a record of this type is a bundle of recipes.
func (t Type) HoldsRecipes() bool {
	return t == TypeCopyRecipes || t == TypeStreamRecipes || t == TypeAnyStreamRecipes
}

// Maker makes the pieces that are recipes over other pieces. Package recipe has it, and only some stubs link that.
// What it returns lasts until its next call.
type Maker interface {
	// Makes reports whether the piece is a recipe.
	Makes(a *Archive, p *Piece) bool
	Bytes(a *Archive, p *Piece) ([]byte, error)
	Page(a *Archive, p *Piece) (*Page, error)
}

// IsRecipe reports whether a piece is made from other pieces.
func (r *Reader) IsRecipe(p *Piece) bool {
	return p.Inner != 0 && r.codecs.Recipes != nil && r.codecs.Recipes.Makes(r.archive, p)
}

// Rows gives the entries by their position, and decodes each block of the directory when it is first needed.
// It belongs to one thread.
type Rows struct {
	reader blockReader
	blocks [][]Entry
}

// At returns an entry of the archive, which must be the same one in each call, and have that many.
func (r *Rows) At(a *Archive, row int) (_ *Entry, err error) {
	if r.blocks == nil {
		r.blocks = make([][]Entry, len(a.blocks)-1)
	}
	block := &r.blocks[row/BlockEntries]
	if *block == nil {
		*block, err = r.reader.appendBlock(make([]Entry, 0, min(a.Count, BlockEntries)), a, row/BlockEntries, "")
		if err != nil {
			return nil, err
		}
	}
	return &(*block)[row%BlockEntries], nil
}
