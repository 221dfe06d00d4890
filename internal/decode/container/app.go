package container

// KeySize is the length of an app's Header.Key.
const KeySize = 32

// AppFolder stands for the folder of an app's files, in the arguments that follow the program in Header.App.
const AppFolder = "{app}"

// OldValue stands for the value that the caller has given a variable, in that variable's entry of Header.Env.
const OldValue = "{old}"

// CommandWords splits one of Header.Commands, which has a NUL after each word but the last. The words are the command's
// name, and then what Header.App has.
func CommandWords(command string) (words []string) {
	start := 0
	for end := range len(command) {
		if command[end] == 0 {
			words, start = append(words, command[start:end]), end+1
		}
	}
	return append(words, command[start:])
}

// Programs returns the names in the archive of those that an app can become. The first is that of App.
func (h *Header) Programs() []string {
	all := []string{h.App[0]}
	for _, command := range h.Commands {
		if words := CommandWords(command); len(words) > 1 {
			all = append(all, words[1])
		}
	}
	return all
}
