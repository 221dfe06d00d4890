package system

import "github.com/sheaf/sheaf/internal/decode/fault"

// Why AskSecret has no answer.
const (
	ErrNoTerminal fault.Text = "there is no terminal to ask for it"
	ErrNoAnswer   fault.Text = "no passphrase was given"
)

// AskSecret reads a line from the user's terminal without showing it, whatever the standard streams lead to.
// It takes each key itself, so that Ctrl+C cannot end the process and leave the terminal silent.
func AskSecret(prompt string) ([]byte, error) {
	t, ok := openTerminal()
	if !ok {
		return nil, ErrNoTerminal
	}
	t.show(prompt)
	secret := readLine(t.nextKey)
	t.show("\r\n")
	t.restore()
	if len(secret) == 0 {
		return nil, ErrNoAnswer
	}
	return secret, nil
}

// readLine returns nothing if the user gives up. A key is a byte or more of UTF-8, or "" at the end of the input.
func readLine(nextKey func() string) (line []byte) {
	const ctrlC, ctrlD, ctrlU, backspace, del = "\x03", "\x04", "\x15", "\b", "\x7f"
	for {
		switch key := nextKey(); key {
		case "\r", "\n":
			return line
		case "", ctrlC, ctrlD:
			return nil
		case ctrlU:
			line = line[:0]
		case backspace, del:
			start := len(line) - 1
			for start > 0 && line[start]&0xc0 == 0x80 {
				start-- // to the first byte of the character
			}
			line = line[:max(start, 0)]
		default:
			line = append(line, key...)
		}
	}
}

// ReadHead returns up to limit bytes from the start of a file, which may be a pipe. It stops after the first line,
// so that the rest of a pipe is left for its next reader.
func ReadHead(path string, limit int) ([]byte, error) {
	f, err := openStream(path)
	if err != nil {
		return nil, err
	}
	var head []byte
	var next [1]byte
	for len(head) < limit && next[0] != '\n' && f.Read(next[:]) == 1 {
		head = append(head, next[0])
	}
	f.closeStream()
	return head, nil
}
