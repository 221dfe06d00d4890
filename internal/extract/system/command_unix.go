//go:build unix

package system

// This file has the rules for running an installer's command on Linux and macOS, for both forms of the package.

// The signals whose numbers are the same on both.
const sigHangUp, sigInterrupt, sigQuit, sigKill, sigAlarm, sigTerminate = 1, 2, 3, 9, 14, 15

// bySignal, plus the signal's number, is how shells report a process that a signal ended.
const bySignal = 128

// highDescriptor is where an app's lock goes, clear of the numbers that scripts choose for themselves.
// Under a low limit of open files it goes after the standard streams.
const highDescriptor, lowDescriptor = 200, 3

// scriptHead is how much of a file without "#!" has to be free of NULs for it to be run by /bin/sh, as shells do.
const scriptHead = 80

// patientShell starts a line for a shell that stays between us and the commands. Without it a signal would end
// the shell at once, and we would remove the folder under commands that are still cleaning up.
const patientShell = `trap 'exit $?' HUP INT QUIT TERM; trap : USR1 USR2 ALRM; `

func isRequestToEnd(signal int) bool { return signal <= sigQuit || signal == sigTerminate }

func isTrapped(signal int) bool {
	return isRequestToEnd(signal) || signal == sigUser1 || signal == sigUser2 || signal == sigAlarm
}

// shellLine returns what /bin/sh is to run.
func shellLine(command string, args []string) string {
	// With no arguments, even an empty "$@" would be a syntax error after "fi" or ")".
	line := command
	if len(args) > 0 {
		line += ` "$@"`
	}
	if needsPatientShell(command) {
		return patientShell + line
	}
	return "exec " + line
}

// needsPatientShell is false for one program with its arguments, which the shell can become.
// A first word with a slash is no keyword, and nothing built into the shell.
func needsPatientShell(command string) bool {
	first := command[:indexAny(command, " \t")]
	return !hasAny(first, "/") || hasAny(first, "=<>") || hasAny(command, ";&|()`\n")
}

// process is one that is running on the system.
type process struct{ id, parent int }

// running is a command that has been started.
type running struct {
	id       int
	received [bySignal]bool // by signal
	// unheard is a request to end that found the shell between two commands.
	unheard int
}

// pass hands a signal on to the command, or behind our shell to each command that it is running.
// A key of the terminal has reached them all already.
func (r *running) pass(signal int, fromKey bool) {
	r.received[signal] = true
	shells, commands := behindShell(r.id, processes(), nil, nil)
	if len(commands) == 0 && isRequestToEnd(signal) {
		r.unheard = signal
	}
	if fromKey {
		return
	}
	// The shells hear first, so that none starts its next command when this one ends.
	for _, id := range shells {
		// A subshell has lost the traps, so it is left to wait for its command.
		if id == r.id && isTrapped(signal) || len(commands) == 0 {
			kill(id, signal)
		}
	}
	for _, id := range commands {
		kill(id, signal)
	}
}

// behindShell sorts a process, and what it has started if it is our shell, into shells and commands.
func behindShell(id int, all []process, shells, commands []int) (_, _ []int) {
	if !contains(commandLine(id), patientShell) {
		return shells, append(commands, id)
	}
	shells = append(shells, id)
	for _, p := range all {
		// One that has just ended has no command line any more.
		if p.parent == id && commandLine(p.id) != "" {
			shells, commands = behindShell(p.id, all, shells, commands)
		}
	}
	return shells, commands
}

// endedBy is the signal that ended the command, by which Exit ends this process too.
// A shell that runs installers in a loop goes by that to stop at Ctrl+C.
var endedBy int

// outcome takes the signal that ended the process, or else 0 and its exit status. It returns the status as a shell would.
func (r *running) outcome(signal, status int, throughShell bool) int {
	switch {
	case signal != 0:
		endedBy = signal
	case throughShell && status > bySignal && r.received[status-bySignal]:
		endedBy = status - bySignal
	case status == 0 && r.unheard != 0:
		endedBy = r.unheard
	default:
		return status
	}
	return bySignal + endedBy
}

// killTree kills a process and all that descend from it. Each is stopped first, so that it starts no more.
func killTree(id int) {
	kill(id, sigStop)
	for _, p := range processes() {
		if p.parent == id {
			killTree(p.id)
		}
	}
	kill(id, sigKill)
}

// IsMentioned reports whether any process has a text among its arguments, its own path included.
func IsMentioned(text string) bool {
	for _, p := range processes() {
		if contains(commandLine(p.id), text) {
			return true
		}
	}
	return false
}

// HomeVariable names the user's own folder.
const HomeVariable = "HOME"

// CacheHomes returns the folders that a cache may go in, the best first: the user's own, and temporary ones. Any may be empty.
func CacheHomes() (personal, temporary []string) {
	return []string{Getenv(CacheVariable), homeCache()}, []string{TempFolder(), "/tmp", "/var/tmp"}
}

// homeCache is empty if the home is another user's, as it may be under sudo.
func homeCache() string {
	if home := Getenv(HomeVariable); IsAbsolute(home) && Stat(home+"/.").Mine {
		return home + cacheInHome
	}
	return ""
}

// IsAbsolute reports whether a path means the same from any working folder.
func IsAbsolute(path string) bool { return path != "" && path[0] == '/' }

// Spelled returns an absolute path as the system's programs expect it.
func Spelled(path string) string { return path }
