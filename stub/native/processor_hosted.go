//go:build !freestanding && unix

package main

// useProcessor has nothing to do, since Go's own library looks at the processor.
func useProcessor() {}
