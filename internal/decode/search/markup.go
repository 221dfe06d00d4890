package search

import (
	"unicode/utf8"

	"github.com/sheaf/sheaf/internal/decode/container"
)

// hidden stands before a line end that was inside markup: it counts as a line, but does not end a word.
const hidden = 0xff

// markup reduces HTML to its visible text, line for line. It may be stopped and resumed at any byte.
type markup struct {
	state   uint8
	quote   byte // that ends an attribute's value
	closing bool // the tag is an end tag
	count   int  // bytes of an entity, of a name, of the end of raw text, or dashes
	name    [8]byte
	rawEnd  string // what ends the script or style sheet that has been opened
	ruby    ruby
}

// The states. From inName on, text is hidden.
const (
	inText = iota
	inEntity
	afterBracket
	inName
	inTag
	afterSlash
	beforeValue
	inValue
	afterBang
	inComment
	inDeclaration
	inRawText
)

// append appends the visible text of src. An entity or a "<" at the end of dst may be taken back.
func (m *markup) append(dst, src []byte, names *entities) []byte {
	for i := 0; i < len(src); {
		b := src[i]
		switch m.state {
		case inText:
			n := skipTo(src[i:], '<', '&')
			if m.ruby.part != rubyBase && n > 0 {
				m.ruby.keep(src[i : i+1])
				break
			}
			if n < len(src)-i {
				m.state, m.count = inEntity, 0
				if src[i+n] == '<' {
					m.state = afterBracket
				}
				n++
			}
			dst = append(dst, src[i:i+n]...)
			i += n
			continue
		case inEntity:
			if m.count < container.MaxEntityName && (isAlphanumeric(b) || b == '#') {
				dst = append(dst, b)
				m.count++
				break
			}
			m.state = inText
			if b != ';' {
				continue
			}
			r := names.resolve(dst[len(dst)-m.count:])
			if r == 0 {
				continue
			}
			start := len(dst) - m.count - 1
			dst = utf8.AppendRune(dst[:start], max(r, ' '))
			if m.ruby.part != rubyBase {
				m.ruby.keep(dst[start:])
				dst = dst[:start]
			}
		case afterBracket:
			m.count, m.closing = 0, b == '/'
			switch {
			case b == '!':
				m.state = afterBang
			case b == '?':
				m.state = inDeclaration
			case b == '/':
				m.state = inName
			case (b|0x20)-'a' < 26:
				m.state, m.name[0], m.count = inName, b|0x20, 1
			default:
				m.state = inText
				continue
			}
			dst = dst[:len(dst)-1]
		case inName:
			for ; i < len(src) && src[i] > ' ' && src[i] != '>' && src[i] != '/'; i++ {
				m.name[m.count&7] = src[i] | 0x20
				m.count++
			}
			if i < len(src) {
				m.state = inTag
				if !m.opens(m.name[:min(m.count, len(m.name))]) {
					dst = endWord(m.ruby.flush(dst))
				}
			}
			continue
		case afterSlash:
			m.state = inTag
			if b == '>' {
				m.rawEnd = "" // as XHTML writes an empty script
			}
			continue
		case inTag:
			switch b {
			case '=':
				m.state = beforeValue
			case '/':
				m.state = afterSlash
			case '>':
				m.state, m.count = inText, 0
				if m.rawEnd != "" {
					m.state = inRawText
				}
			}
		case beforeValue:
			if b == '"' || b == '\'' {
				m.state, m.quote = inValue, b
			} else if b > ' ' {
				m.state = inTag
				continue
			}
		case inValue:
			i += skipTo(src[i:], m.quote, '\n')
			if i == len(src) {
				continue
			}
			b = src[i]
			if b == m.quote {
				m.state = inTag
			}
		default:
			m.skip(b)
		}
		i++
		if b == '\n' {
			dst = append(dst, hidden, b)
		}
	}
	return dst
}

// undecided returns the length of an entity or a "<" at the end of the text, which may yet be taken back.
func (m *markup) undecided() int {
	switch m.state {
	case inEntity:
		return m.count + 1
	case afterBracket:
		return 1
	}
	return 0
}

// endWord adds a space where there is none.
func endWord(text []byte) []byte {
	if len(text) == 0 || endsInSpace(text) {
		return text
	}
	return append(text, ' ')
}

func endsInSpace(text []byte) bool {
	last := len(text) - 1
	return text[last] == ' ' || text[last] == '\n' && (last == 0 || text[last-1] != hidden)
}

// opens notes a tag's name, and reports whether a word may go on through the tag.
func (m *markup) opens(name []byte) (inline bool) {
	switch string(name) {
	case "script":
		m.rawEnd = "</script"
	case "style":
		m.rawEnd = "</style"
	case "rt":
		m.ruby.enter(rubyReading, m.closing)
		return true
	case "rp":
		m.ruby.enter(rubyBracket, m.closing)
		return true
	case "ruby", "rb", "rtc":
		m.ruby.part = rubyBase
		return true
	case "a", "b", "i", "s", "u", "em", "tt", "big", "del", "dfn", "ins", "kbd", "sub", "sup", "var", "wbr",
		"abbr", "cite", "code", "font", "mark", "samp", "span", "time", "small", "strong", "acronym":
	default:
		return false
	}
	if m.closing {
		m.rawEnd = ""
	}
	return true
}

// skip reads a byte of a comment, a declaration, a script or a style sheet.
func (m *markup) skip(b byte) {
	switch {
	case m.state == inRawText:
		if b|0x20 == m.rawEnd[m.count] {
			m.count++
		} else {
			m.count = 0
			if b == '<' {
				m.count = 1
			}
		}
		if m.count == len(m.rawEnd) {
			m.state, m.rawEnd = inTag, ""
		}
	case b == '-':
		m.count++
		if m.state == afterBang && m.count == 2 {
			m.state = inComment
		}
	case b == '>' && (m.state != inComment || m.count >= 2):
		m.state = inText
	default:
		m.count = 0
		if m.state == afterBang {
			m.state = inDeclaration
		}
	}
}
