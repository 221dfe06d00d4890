//go:build freestanding && linux

package system

const (
	sysGetcwd       = 17
	sysFcntl        = 25
	sysIoctl        = 29
	sysFlock        = 32
	sysMkdirat      = 34
	sysUnlinkat     = 35
	sysSymlinkat    = 36
	sysRenameat     = 38
	sysStatfs       = 43
	sysChdir        = 49
	sysFchmod       = 52
	sysFchmodat     = 53
	sysOpenat       = 56
	sysClose        = 57
	sysPipe2        = 59
	sysGetdents     = 61
	sysLseek        = 62
	sysRead         = 63
	sysWrite        = 64
	sysPread        = 67
	sysPwrite       = 68
	sysPpoll        = 73
	sysReadlinkat   = 78
	sysFstatat      = 79
	sysUtimensat    = 88
	sysExitGroup    = 94
	sysGetAffinity  = 123
	sysKill         = 129
	sysSigaction    = 134
	sysSigprocmask  = 135
	sysSigpending   = 136
	sysSigtimedwait = 137
	sysSetsid       = 157
	sysPrctl        = 167
	sysGetpid       = 172
	sysClone        = 220
	sysExecve       = 221
	sysWait4        = 260
	sysPrlimit      = 261
	sysRenameat2    = 276

	openDirectory = 0x4000
	openNoFollow  = 0x8000
)

// status is the kernel's struct stat.
type status struct {
	device, inode     uint64
	mode, _, owner, _ uint32
	_                 [2]uint64
	size              int64
	_                 [4]uint64
	modified, changed Time
	_                 uint64
}
