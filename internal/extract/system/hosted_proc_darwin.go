//go:build !freestanding

package system

import (
	"syscall"

	"golang.org/x/sys/unix"
)

const sigUser1, sigUser2, sigStop = int(unix.SIGUSR1), int(unix.SIGUSR2), int(unix.SIGSTOP)

const cacheInHome = "/Library/Caches"

func processes() (all []process) {
	listed, _ := unix.SysctlKinfoProcSlice("kern.proc.all")
	for i := range listed {
		all = append(all, process{int(listed[i].Proc.P_pid), int(listed[i].Eproc.Ppid)})
	}
	return all
}

// commandLine has the environment after the arguments.
func commandLine(id int) string {
	line, _ := unix.SysctlRaw("kern.procargs2", id)
	return string(line)
}

// BootID returns a text that changes when the system starts again, or "" if it has none.
func BootID() string {
	id, _ := syscall.Sysctl("kern.bootsessionuuid")
	return id
}
