package code

import (
	"github.com/sheaf/sheaf/builder/internal/input"
	"github.com/sheaf/sheaf/internal/decode/codec"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/blobenc"
	"github.com/sheaf/sheaf/internal/work"
)

// codeVerbatim codes pages without a dictionary, in bundles, which it compresses on all cores.
func codeVerbatim(pieces []piece, method blobenc.Method, level codec.Level) *codedBatch {
	c, tables := new(codedBatch), newTables(pieces)
	span := c.addDictionary(0, nil, tables.bodies)
	groups := cutGroups(pieces, blobenc.ChunkSize(level))
	bundles := make([]codedBatch, len(groups))
	work.Do(input.MaxWorkers, len(groups), func(i int) {
		bundler := bundler{into: &bundles[i], method: method, level: level}
		var records []byte
		for _, p := range groups[i] {
			p.Dictionary = span
			records = appendPageStart(records[:0], &p, tables, container.FlagVerbatim, len(p.page.Text), p.page.Text)
			records = appendStyles(records, &p)
			bundler.add(p, records)
		}
		bundler.flush()
	})
	for i := range bundles {
		for _, p := range bundles[i].pieces {
			p.Offset += int64(len(c.records))
			c.pieces = append(c.pieces, p)
		}
		c.records = append(c.records, bundles[i].records...)
	}
	return c
}

// cutGroups cuts pieces into groups whose records are sure to make one bundle of at most limit bytes.
func cutGroups(pieces []piece, limit int) (groups [][]piece) {
	const maxFraming = 32 // of the records of a page
	start, size := 0, 0
	for i, p := range pieces {
		length := len(p.page.Text) + len(p.page.Styles) + maxFraming
		if size+length > limit && i > start {
			groups = append(groups, pieces[start:i])
			start, size = i, 0
		}
		size += length
	}
	return append(groups, pieces[start:])
}
