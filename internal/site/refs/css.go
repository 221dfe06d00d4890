package refs

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tdewolff/parse/v2"
	"github.com/tdewolff/parse/v2/css"
)

// InCSS returns the references of a style sheet: each url(), each imported sheet, and the strings of an image-set().
func InCSS(text []byte) (references []string) {
	if !bytes.ContainsAny(text, "(@") {
		return nil
	}
	// The lexer writes a zero byte after its input if there is room, so it is given none.
	lexer := css.NewLexer(parse.NewInputBytes(text[:len(text):len(text)]))
	var rule string        // the at-rule whose first part is being read
	var functions []string // those that are open, the outermost first
	for {
		kind, token := lexer.Next()
		switch kind {
		case css.ErrorToken:
			return references
		case css.AtKeywordToken:
			rule = strings.ToLower(unescapeCSS(string(token)))
		case css.SemicolonToken, css.LeftBraceToken, css.RightBraceToken:
			rule, functions = "", nil
		case css.FunctionToken, css.LeftParenthesisToken:
			functions = append(functions, strings.ToLower(unescapeCSS(string(token))))
		case css.RightParenthesisToken:
			functions = functions[:max(len(functions)-1, 0)]
		case css.URLToken:
			if rule != "@namespace" {
				_, inside, _ := strings.Cut(strings.TrimSuffix(string(token), ")"), "(")
				references = append(references, unquoteCSS(strings.TrimSpace(inside)))
			}
		case css.StringToken:
			isImported := rule == "@import" && len(functions) == 0
			if isImported || len(functions) > 0 && takesAddress(functions[len(functions)-1]) {
				references = append(references, unquoteCSS(string(token)))
			}
		default:
		}
	}
}

// takesAddress reports whether a string in this function, which is spelled with its bracket, names a file.
func takesAddress(function string) bool {
	return function == "url(" || function == "src(" || strings.HasSuffix(function, "image-set(")
}

func unquoteCSS(token string) string {
	if token != "" && (token[0] == '"' || token[0] == '\'') {
		token = strings.TrimSuffix(token[1:], token[:1])
	}
	return unescapeCSS(token)
}

// unescapeCSS follows "Consume an escaped code point" in CSS Syntax Level 3: `\61 ` is "a", and `\)` is ")".
func unescapeCSS(text string) string {
	const maxDigits = 6
	var plain strings.Builder
	for {
		before, escape, found := strings.Cut(text, `\`)
		plain.WriteString(before)
		if !found || escape == "" {
			return plain.String()
		}
		head := escape[:min(len(escape), maxDigits)]
		digits := len(head) - len(strings.TrimLeft(head, "0123456789abcdefABCDEF"))
		switch code, _ := strconv.ParseInt(head[:digits], 16, 32); {
		case digits > 0:
			plain.WriteRune(rune(code))
			text = cutOneSpace(escape[digits:])
		case escape[0] == '\n' || escape[0] == '\r': // the string goes on in the next line
			text = cutOneSpace(escape)
		default:
			_, size := utf8.DecodeRuneInString(escape)
			plain.WriteString(escape[:size])
			text = escape[size:]
		}
	}
}

func cutOneSpace(text string) string {
	for _, space := range [...]string{"\r\n", " ", "\t", "\n", "\r", "\f"} {
		if rest, found := strings.CutPrefix(text, space); found {
			return rest
		}
	}
	return text
}
