//go:build freestanding && linux

package system

const (
	sysRead         = 0
	sysWrite        = 1
	sysClose        = 3
	sysLseek        = 8
	sysSigaction    = 13
	sysSigprocmask  = 14
	sysIoctl        = 16
	sysPread        = 17
	sysPwrite       = 18
	sysGetpid       = 39
	sysClone        = 56
	sysExecve       = 59
	sysWait4        = 61
	sysKill         = 62
	sysFcntl        = 72
	sysFlock        = 73
	sysGetcwd       = 79
	sysChdir        = 80
	sysFchmod       = 91
	sysSetsid       = 112
	sysSigpending   = 127
	sysSigtimedwait = 128
	sysStatfs       = 137
	sysPrctl        = 157
	sysGetAffinity  = 204
	sysGetdents     = 217
	sysExitGroup    = 231
	sysOpenat       = 257
	sysMkdirat      = 258
	sysFstatat      = 262
	sysUnlinkat     = 263
	sysRenameat     = 264
	sysSymlinkat    = 266
	sysReadlinkat   = 267
	sysFchmodat     = 268
	sysPpoll        = 271
	sysUtimensat    = 280
	sysPipe2        = 293
	sysPrlimit      = 302
	sysRenameat2    = 316

	openDirectory = 0x10000
	openNoFollow  = 0x20000
)

// status is the kernel's struct stat.
type status struct {
	device, inode, _  uint64
	mode, owner       uint32
	_                 [2]uint64
	size              int64
	_                 [4]uint64
	modified, changed Time
	_                 [3]uint64
}
