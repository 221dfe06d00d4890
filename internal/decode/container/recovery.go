package container

import "github.com/sheaf/sheaf/internal/decode/wire"

// The records by which damage is undone. Package repair writes and reads them.
const (
	TypeSectorParity Type = 132
	TypeParityBlock  Type = 133
	TypeBlockSums    Type = 134
)

// RecoverySignature starts the body of each record of recovery data. Its own offset follows, in eight bytes.
const RecoverySignature = "sheaf\x1aRS"

// RecoveryReach is how far before the end of a file HasRecovery looks.
const RecoveryReach = 64 << 10

// HasRecovery reports whether there is recovery data near the end of a container, which may have lost its trailer.
func HasRecovery(src Source, end int64) bool {
	from := max(end-RecoveryReach, 0)
	tail := make([]byte, end-from)
	_, _ = src.ReadAt(tail, from) // What cannot be read has no signature.
	const n = len(RecoverySignature)
	for i := 0; i+n+8 <= len(tail); i++ {
		// The offset tells it from the recovery data of an archive that is stored inside this one.
		if wire.Uint64(tail[i+n:]) == uint64(from)+uint64(i) && string(tail[i:i+n]) == RecoverySignature {
			return true
		}
	}
	return false
}
