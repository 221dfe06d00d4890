package cli

import (
	"encoding/json"
	"fmt"
	"unicode/utf8"
)

func (a *app) printJSON(value any) error {
	text, err := safeJSON(value)
	if err == nil {
		_, err = a.out.Write(append(text, '\n'))
	}
	return err
}

// safeJSON also escapes what a terminal would obey, such as U+009B and U+202E, which the encoder leaves as they are.
func safeJSON(value any) ([]byte, error) {
	text, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return nil, err
	}
	var safe []byte
	for _, r := range string(text) {
		if character := string(r); r == '\n' || escape(character) == character {
			safe = utf8.AppendRune(safe, r)
		} else {
			safe = fmt.Appendf(safe, `\u%04x`, r)
		}
	}
	return safe, nil
}
