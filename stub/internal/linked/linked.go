package linked

import "github.com/sheaf/sheaf/internal/decode/container"

// decoders are those that this program has. Package stubbuild replaces this file for the smaller stubs.
const decoders = ^container.Needs(0)
