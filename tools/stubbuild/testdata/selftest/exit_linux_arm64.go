package main

import "github.com/sheaf/sheaf/stub/internal/runtime"

func exit(status int32) { runtime.Syscall(94, uintptr(status), 0, 0, 0, 0, 0) }
