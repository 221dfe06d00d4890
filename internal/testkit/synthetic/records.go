package synthetic

import (
	"encoding/base64"
	"fmt"
	"time"
)

var (
	users = []string{"ada", "bruno", "chidi", "dagny", "emeka", "farah"}
	paths = []string{"/", "/api/orders", "/api/users", "/health", "/static/app.js"}
)

func lines(size int, appendLine func(text []byte, number int) []byte) (text []byte) {
	for number := 0; len(text) < size; number++ {
		text = appendLine(text, number)
	}
	return text[:size]
}

func (s *Source) oneOf(choices []string) string { return choices[s.IntN(len(choices))] }

// JSONLines returns records of one shape, each with a random id.
func (s *Source) JSONLines(size int) []byte {
	return lines(size, func(text []byte, number int) []byte {
		id := s.Noise(16)
		return fmt.Appendf(text, `{"id":"%x-%x-%x-%x-%x","time":%d,"user":%q,"path":%q,"value":%.2f}`+"\n",
			id[:4], id[4:6], id[6:8], id[8:10], id[10:], 1_700_000_000+3*number+s.IntN(3), s.oneOf(users), s.oneOf(paths), 100*s.Float64())
	})
}

// Log returns the lines of a web server, each with a random id.
func (s *Source) Log(size int) []byte {
	return lines(size, func(text []byte, number int) []byte {
		return fmt.Appendf(text, "%s INFO request %s for %s by %s took %d ms\n", time.Unix(1_700_000_000+int64(number), 0).UTC().Format(time.DateTime),
			base64.RawURLEncoding.EncodeToString(s.Noise(12)), s.oneOf(paths), s.oneOf(users), s.IntN(900))
	})
}

// UniqueWords returns lines of random letters, in words that hardly ever repeat.
func (s *Source) UniqueWords(size int) []byte {
	return lines(size, func(text []byte, _ int) []byte {
		for range 10 {
			for range 5 + s.IntN(7) {
				text = append(text, 'a'+byte(s.IntN(26)))
			}
			text = append(text, ' ')
		}
		text[len(text)-1] = '\n'
		return text
	})
}
