//go:build freestanding

package system

import "github.com/sheaf/sheaf/internal/decode/fault"

const (
	errLineBreak fault.Text = "cmd.exe cannot pass on an argument that holds a line break"
	errLongLine  fault.Text = "cmd.exe takes at most 8,191 characters, and the command with its arguments has more"
	maxShellLine            = 8191

	// shellSyntax is what only cmd.exe gives a meaning.
	shellSyntax = `&|<>^%`
	// argumentsVariable carries the user's arguments through cmd.exe, which expands nothing in a variable's value.
	argumentsVariable = "SHEAF_ARGUMENTS"
)

// withArguments adds arguments to a line for cmd.exe.
func withArguments(line string, args []string, forBatch bool) (string, error) {
	if len(args) == 0 {
		return line, nil
	}
	var quoted []byte
	isWine := Getenv("WINECONFIGDIR") != ""
	for _, arg := range args {
		if hasAny(arg, "\r\n") {
			return "", errLineBreak
		}
		quoted = append(quoted, ' ')
		if isWine {
			quoted = appendForWine(quoted, arg, forBatch)
		} else {
			quoted = appendQuoted(quoted, arg, '"')
		}
	}
	if !fitsShell(line + string(quoted)) {
		return "", errLongLine
	}
	setVariable(argumentsVariable, string(quoted[1:]))
	return line + " %" + argumentsVariable + "%", nil
}

// fitsShell reports whether cmd.exe takes a line. It ignores a longer variable, and so would run the command without its arguments.
//
//go:noinline
func fitsShell(line string) bool {
	var text wide
	units := text.put(0, line)
	return 0 < units && units <= maxShellLine
}

// appendQuoted quotes an argument if it has to be, and puts escape before each quote inside it. For a program that is
// a backslash. For cmd.exe it is another quote, which both it and a program's own parser understand.
func appendQuoted(dst []byte, arg string, escape byte) []byte {
	if arg != "" && !hasAny(arg, shellSyntax+" \t\"(),;=!") {
		return append(dst, arg...)
	}
	return appendInQuotes(dst, arg, escape)
}

func appendInQuotes(dst []byte, arg string, escape byte) []byte {
	dst = append(dst, '"')
	run := 0 // where the backslashes before this character start
	for i := 0; i <= len(arg); i++ {
		if i == len(arg) {
			dst = append(append(dst, arg[run:i]...), '"')
		} else if arg[i] == '"' {
			dst = append(append(dst, arg[run:i]...), escape)
		}
		if i < len(arg) {
			dst = append(dst, arg[i])
			if arg[i] != '\\' {
				run = i + 1
			}
		}
	}
	return dst
}

// appendForWine is appendQuoted for Wine's cmd.exe, which does expand what it finds in a variable's value. So the signs
// of %NAME% go outside the quotes, which leaves the name "NAME" that no variable has. A batch file halves each %% once more.
func appendForWine(dst []byte, arg string, forBatch bool) []byte {
	percent := "%"
	if forBatch {
		percent = "%%"
	}
	first := indexAny(arg, "%")
	if first == len(arg) {
		return appendQuoted(dst, arg, '"')
	}
	if !hasAny(arg[first+1:], "%") {
		return appendQuoted(dst, arg[:first]+percent+arg[first+1:], '"')
	}
	for {
		end := indexAny(arg, "%")
		dst = appendInQuotes(dst, arg[:end], '"')
		if end == len(arg) {
			return dst
		}
		dst, arg = append(dst, percent...), arg[end+1:]
	}
}
