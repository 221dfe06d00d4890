package refs

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tdewolff/parse/v2"
	"github.com/tdewolff/parse/v2/js"
)

// maxScript is the size of the largest script that is parsed, which takes many times that in memory.
const maxScript = 8 << 20

// InScript returns the files that a script loads by a name that is written out: the modules that it imports, its workers and
// what those import, and new URL(NAME, import.meta.url). What a script fetches is left out, since that is often an index of
// the whole site, and a clone must hold no word of the other pages.
func InScript(code []byte) []string {
	mayLoad := slices.ContainsFunc([]string{"import", "export", "Worker"}, func(word string) bool { return bytes.Contains(code, []byte(word)) })
	if !mayLoad {
		return nil
	}
	// The lexer writes a zero byte after its input if there is room, so it is given none.
	code = slices.Clip(code)
	if len(code) > maxScript {
		return importsByTokens(code)
	}
	// A lexer alone would have to guess, because only the grammar tells a regular expression from a division.
	tree, err := js.Parse(parse.NewInputBytes(code), js.Options{})
	if err != nil {
		return importsByTokens(code)
	}
	var found loads
	js.Walk(&found, tree)
	return found
}

// importsByTokens is for a script that the parser refuses: one that is very long, very deep, or newer than the parser.
func importsByTokens(code []byte) []string {
	var found loads
	lexer := js.NewLexer(parse.NewInputBytes(code))
	previous, awaitsModule := js.ErrorToken, false
	for {
		kind, token := lexer.Next()
		if mayBeRegExp := kind == js.DivToken || kind == js.DivEqToken; mayBeRegExp && !endsValue(previous) {
			kind, token = lexer.RegExp()
		}
		switch kind {
		case js.ErrorToken:
			return found
		case js.WhitespaceToken, js.LineTerminatorToken, js.CommentToken, js.CommentLineTerminatorToken:
			continue
		case js.StringToken:
			if awaitsModule {
				found.addModule(unquoteScript(token))
			}
		default:
		}
		awaitsModule = kind == js.ImportToken || kind == js.FromToken || kind == js.OpenParenToken && previous == js.ImportToken
		previous = kind
	}
}

// endsValue reports whether a slash after this token is most likely a division.
func endsValue(kind js.TokenType) bool {
	return js.IsIdentifier(kind) || js.IsNumeric(kind) || kind == js.CloseParenToken || kind == js.CloseBracketToken
}

// loads collects references as it visits the nodes of a script.
type loads []string

func (l *loads) Exit(js.INode) {}

func (l *loads) Enter(node js.INode) js.IVisitor {
	switch n := node.(type) {
	case *js.ImportStmt:
		l.addModule(unquoteScript(n.Module))
	case *js.ExportStmt:
		l.addModule(unquoteScript(n.Module))
	case *js.CallExpr:
		l.call(calleeOf(n.X), n.Args.List)
	case *js.NewExpr:
		if n.Args != nil {
			l.call(calleeOf(n.X), n.Args.List)
		}
	}
	return l
}

func (l *loads) call(callee string, arguments []js.Arg) {
	if len(arguments) == 0 {
		return
	}
	switch callee {
	case "import":
		l.addModule(constantOf(arguments[0].Value))
	case "Worker", "SharedWorker":
		l.add(constantOf(arguments[0].Value))
	case "importScripts":
		for _, argument := range arguments {
			l.add(constantOf(argument.Value))
		}
	case "URL":
		if len(arguments) == 2 && isOwnAddress(arguments[1].Value) {
			l.add(constantOf(arguments[0].Value))
		}
	}
}

func (l *loads) add(reference string) {
	if reference != "" {
		*l = append(*l, reference)
	}
}

// addModule passes over a bare name such as "vue", which only an import map gives a meaning to.
func (l *loads) addModule(specifier string) {
	if strings.HasPrefix(specifier, ".") || strings.HasPrefix(specifier, "/") {
		l.add(specifier)
	}
}

// calleeOf returns the name that is called, without a "self." or the like before it.
func calleeOf(callee js.INode) string {
	switch c := callee.(type) {
	case *js.Var:
		return string(c.Name())
	case *js.LiteralExpr:
		return string(c.Data)
	case *js.DotExpr:
		return c.Y.String()
	}
	return ""
}

// isOwnAddress reports whether an expression is import.meta.url.
func isOwnAddress(expression js.IExpr) bool {
	dot, isDot := expression.(*js.DotExpr)
	if !isDot {
		return false
	}
	_, isMeta := dot.X.(*js.ImportMetaExpr)
	return isMeta && dot.Y.String() == "url"
}

// constantOf returns the value of a string, or of a template with nothing to fill in, or else "".
func constantOf(expression js.IExpr) string {
	switch e := expression.(type) {
	case *js.LiteralExpr:
		if e.TokenType == js.StringToken {
			return unquoteScript(e.Data)
		}
	case *js.TemplateExpr:
		if e.Tag == nil && len(e.List) == 0 {
			return unquoteScript(e.Tail)
		}
	}
	return ""
}

// unquoteScript takes the quotes off a string. JavaScript's escapes are Go's, and any other stands for its own character.
func unquoteScript(token []byte) string {
	if len(token) < len(`""`) {
		return ""
	}
	var plain strings.Builder
	for rest := string(token[1 : len(token)-1]); rest != ""; {
		r, _, tail, err := strconv.UnquoteChar(rest, 0)
		if err != nil {
			rest = rest[1:]
			continue
		}
		plain.WriteRune(r)
		rest = tail
	}
	return plain.String()
}

// scannerOfScript returns what reads the text of a script element of this type.
func scannerOfScript(kind string) func([]byte) []string {
	switch {
	case kind == "importmap":
		return inImportMap
	case kind == "" || kind == "module" || strings.HasSuffix(kind, "javascript"):
		return InScript
	}
	return func([]byte) []string { return nil }
}

func inImportMap(text []byte) []string {
	var importMap struct {
		Imports map[string]string
		Scopes  map[string]map[string]string
	}
	_ = json.Unmarshal(text, &importMap) // what is not well formed names nothing
	references := slices.Collect(maps.Values(importMap.Imports))
	for _, scope := range importMap.Scopes {
		references = slices.AppendSeq(references, maps.Values(scope))
	}
	slices.Sort(references)
	return references
}

// InManifest returns the icons of a web application's manifest.
func InManifest(text []byte) (references []string) {
	var manifest struct{ Icons []struct{ Src string } }
	_ = json.Unmarshal(text, &manifest) // what is not well formed names nothing
	for _, icon := range manifest.Icons {
		references = append(references, icon.Src)
	}
	return references
}
