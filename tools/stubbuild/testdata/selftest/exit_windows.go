package main

import "github.com/sheaf/sheaf/stub/internal/runtime"

//go:cgo_import_dynamic main.terminateProcess TerminateProcess "kernel32.dll"
var terminateProcess uintptr

func exit(status int32) { runtime.Call(terminateProcess, ^uintptr(0), uintptr(status)) }
