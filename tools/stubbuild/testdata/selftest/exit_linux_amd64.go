package main

import "github.com/sheaf/sheaf/stub/internal/runtime"

func exit(status int32) { runtime.Syscall(231, uintptr(status), 0, 0, 0, 0, 0) }
