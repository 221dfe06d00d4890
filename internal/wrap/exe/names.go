package exe

import (
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/sheaf/sheaf/internal/decode/winname"
)

// maxElement is the longest element of a path: in bytes on Linux, in UTF-16 units on Windows and macOS.
const maxElement = 255

// naming holds the rules of a system's usual file system.
type naming struct {
	objection func(element string) string
	// fold gives equal results for names that the system takes for one. It is nil if there are none.
	fold   func(name string) string
	system string
}

// NameWarnings returns a line for each of the slash-separated names that target's system cannot hold, or
// cannot tell from an earlier one. A folder is named once, for all that is in it.
func NameWarnings(target string, names []string) []string {
	var rules naming
	switch systemOf(target) {
	case "linux":
		rules = naming{objection: linuxObjection}
	case "windows":
		rules = naming{windowsObjection, strings.ToUpper, "Windows"}
	case "darwin":
		rules = naming{darwinObjection, darwinFold, "macOS"}
	default:
		return nil
	}
	var warnings []string
	faulty := make(map[string]bool)
	spellings := make(map[string]string)
	for _, name := range names {
		end := -1
		for element := range strings.SplitSeq(name, "/") {
			end += 1 + len(element)
			path := name[:end]
			if faulty[path] {
				break
			}
			if why := rules.check(path, element, spellings); why != "" {
				faulty[path] = true
				warnings = append(warnings, fmt.Sprintf("%q: %s", path, why))
				break
			}
		}
	}
	return warnings
}

// check objects to the last element of path, or records in spellings that path is taken.
func (n naming) check(path, element string, spellings map[string]string) string {
	if why := n.objection(element); why != "" || n.fold == nil {
		return why
	}
	folded := n.fold(path)
	if first, taken := spellings[folded]; !taken {
		spellings[folded] = path
	} else if first != path {
		return fmt.Sprintf("%s cannot tell it from %q", n.system, first)
	}
	return ""
}

func linuxObjection(element string) string {
	if len(element) > maxElement {
		return fmt.Sprintf("Linux allows %d bytes in a name", maxElement)
	}
	return ""
}

func windowsObjection(element string) string {
	if tooLongInUTF16(element) {
		return fmt.Sprintf("Windows allows %d characters in a name", maxElement)
	}
	return winname.Objection(element)
}

func darwinObjection(element string) string {
	if tooLongInUTF16(element) {
		return fmt.Sprintf("macOS allows %d characters in a name", maxElement)
	}
	if !utf8.ValidString(element) {
		return "macOS needs a name in valid UTF-8"
	}
	return ""
}

func darwinFold(name string) string { return norm.NFD.String(strings.ToUpper(name)) }

func tooLongInUTF16(element string) bool {
	return len(element) > maxElement && len(utf16.Encode([]rune(element))) > maxElement
}
