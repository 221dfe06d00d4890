//go:build freestanding

// Command loader exists to be linked: command stubbuild takes the runtime's _rt0_loader and package lzhuff
// out of it, and puts them in front of a compressed Linux stub.
package main

import _ "github.com/sheaf/sheaf/internal/decode/lzhuff"

func main() {}
