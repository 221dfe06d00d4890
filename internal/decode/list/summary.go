package list

import "github.com/sheaf/sheaf/internal/decode/wire"

// MayHold reports whether the block can hold an entry that starts with prefix, when both are in small letters.
// It reads the summary of "Pages and blocks".
func (b *Block) MayHold(prefix []byte) bool {
	for c := (wire.Cursor{Rest: b.Summary}); len(c.Rest) > 0; {
		shared, low, high := string(c.Bytes()), string(c.Bytes()), string(c.Bytes())
		low, high = shared+low, shared+high
		// The bounds are cut short, so each is compared only as far as both it and the prefix go.
		l, h := min(len(low), len(prefix)), min(len(high), len(prefix))
		fromLow := string(prefix[:l]) >= low[:l]
		upToHigh := string(prefix[:h]) <= high[:h]
		if fromLow && upToHigh {
			return true
		}
	}
	return false
}
