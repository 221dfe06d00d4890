package main

//go:wasmimport host exit
func exit(status int32)

//go:wasmexport half
func half(n int32) int32 { return int32(len(make([]byte, n))) / 2 }

func useInstruction() {}
func threads() bool   { return true }
