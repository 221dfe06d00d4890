package wrap

import (
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/wrap/variant"
)

// ExtractorSize returns about how much of the output depends on the needs of an archive, beside those of ordinary documents.
func (o Output) ExtractorSize(needs container.Needs) int64 {
	needs |= container.NeedPhrase | container.NeedZstd
	// An extractor that is missing is reported when the output is written.
	var stub []byte
	switch {
	case o.Target == Bare || o.Passphrase != "":
	case o.Target == HTML:
		stub, _ = variant.Web(needs)
	default:
		stub, _ = variant.Executable(o.Target, needs)
	}
	return int64(len(stub))
}
