package phrase

import "github.com/sheaf/sheaf/internal/decode/codec"

// Share decodes the whole dictionary, after which nothing in it changes, and returns a decoder that reads from the
// same memory. It returns nil if the phrases do not all fit the cache, or if one is malformed.
func (d *Decoder) Share() codec.Text {
	if !d.loaded || !d.defineAll() {
		return nil
	}
	d.expandAll()
	if !d.cache.hasAll {
		return nil
	}
	return &Decoder{dictionary: d.dictionary}
}
