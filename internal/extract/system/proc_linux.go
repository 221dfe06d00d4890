package system

import "github.com/sheaf/sheaf/internal/decode/wire"

const sigUser1, sigUser2, sigStop = 10, 12, 19

const cacheInHome = "/.cache"

// processes returns none where /proc is not mounted.
func processes() (all []process) {
	for _, name := range ListFolder("/proc") {
		if id := leadingNumber(name); id != 0 {
			// The line is "ID (NAME) S PARENT ...", and the name may hold anything.
			line := ReadFile("/proc/" + name + "/stat")
			for end := len(line) - len(") S "); end > 0; end-- {
				if line[end] == ')' {
					all = append(all, process{id, leadingNumber(line[end+len(") S "):])})
					break
				}
			}
		}
	}
	return all
}

func commandLine(id int) string { return ReadFile("/proc/" + wire.Decimal(int64(id)) + "/cmdline") }

// BootID returns a text that changes when the system starts again, or "" if it has none.
func BootID() string { return ReadFile("/proc/sys/kernel/random/boot_id") }

func leadingNumber(s string) (n int) {
	for i := 0; i < len(s) && '0' <= s[i] && s[i] <= '9'; i++ {
		n = 10*n + int(s[i]-'0')
	}
	return n
}
