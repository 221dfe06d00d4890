package linked

import "github.com/sheaf/sheaf/internal/decode/container"

// features are those that this program has. Command stubbuild replaces this file for the smaller stubs.
const features = ^container.Needs(0)
