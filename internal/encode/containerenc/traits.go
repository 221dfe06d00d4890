package containerenc

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// AppendSearchFields appends the header's fields for search: the traits of the entries, the rules of just those
// languages that they are in, and the named characters.
func AppendSearchFields(body []byte, h *container.Header, entries []container.Entry) []byte {
	var runs []byte
	var current container.Traits
	var languages uint32
	start := 0
	for i := range entries {
		e := &entries[i]
		traits := e.Traits.Of(e.Kind)
		languages |= 1 << traits.Language()
		if traits == current.Of(e.Kind) {
			continue
		}
		if i > start {
			runs = append(wire.AppendUint(runs, int64(i-start)), byte(current))
		}
		start, current = i, traits
	}
	if current != 0 {
		runs = append(wire.AppendUint(runs, int64(len(entries)-start)), byte(current))
	}
	if len(runs) > 0 {
		body = wire.AppendString(append(body, container.TagTraits), string(runs))
	}
	for _, language := range h.Languages {
		if language != "" && languages>>language[0]&1 != 0 {
			body = wire.AppendString(append(body, container.TagLanguage), language)
		}
	}
	if h.Entities != "" {
		body = wire.AppendString(append(body, container.TagEntities), string(h.Entities))
	}
	return body
}
