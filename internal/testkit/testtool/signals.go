package testtool

import (
	"os"
	"os/signal"
	"syscall"
)

// Under nohup, or in a shell's background, the programs that tests start would inherit these signals as ignored, and a test
// that sends one would wait for ever. A signal that is caught here has its default in them.
func init() {
	for _, s := range []os.Signal{syscall.SIGHUP, syscall.SIGINT} {
		if signal.Ignored(s) {
			signal.Notify(make(chan os.Signal, 1), s)
		}
	}
}
