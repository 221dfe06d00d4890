//go:build freestanding

package system

import "unsafe"

// Requests of ioctl, and the kernel's struct termios.
const getTermios, setTermios = 0x5401, 0x5402

type termios struct {
	_     [3]uint32
	local uint32
	_     byte
	keys  [19]byte
}

type terminal struct {
	in, out File
	before  termios
}

func openTerminal() (*terminal, bool) {
	const readWrite = 2
	t := &terminal{in: Stdin(), out: Stderr()}
	if own, err := workingFolder.open("/dev/tty", readWrite); err == nil {
		t.in, t.out = File(own), File(own)
	}
	if call(sysIoctl, int(t.in), getTermios, address(&t.before), 0) != 0 {
		return nil, false
	}
	const signals, lines, echo, timeout, leastKeys = 0x1, 0x2, 0x8, 5, 6
	silent := t.before
	silent.local &^= signals | lines | echo
	silent.keys[timeout], silent.keys[leastKeys] = 0, 1
	return t, call(sysIoctl, int(t.in), setTermios, address(&silent), 0) == 0
}

func (t *terminal) show(s string) { _ = t.out.Write([]byte(s)) }

func (t *terminal) nextKey() string {
	key := make([]byte, 1)
	return unsafe.String(&key[0], t.in.Read(key))
}

func (t *terminal) restore() {
	call(sysIoctl, int(t.in), setTermios, address(&t.before), 0)
	if t.in != Stdin() {
		t.in.closeStream()
	}
}

func openStream(path string) (File, error) {
	f, err := workingFolder.open(path, 0)
	return File(f), err
}

func (f File) closeStream() { call(sysClose, int(f), 0, 0, 0) }
