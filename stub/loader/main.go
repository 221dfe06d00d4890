//go:build freestanding

// Command loader exists to be linked: package stubbuild takes the runtime's _rt0_packed and package lzhuff
// out of it, and puts them in front of a packed stub.
package main

import _ "github.com/sheaf/sheaf/internal/decode/lzhuff"

func main() {}
