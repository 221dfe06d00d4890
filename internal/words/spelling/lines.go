package spelling

import (
	"bytes"
	"regexp"
	"sync"
)

// A lineFilter blanks the markup and code in each line of a document in turn.
type lineFilter func(line []byte)

func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

var (
	// A span does not reach past a quotation that is closed `like this' .
	codeSpan = pattern("``.+?``|`([^`']|'[^ `,.;:)])+'?`")

	asciidocLine  = pattern(`^(//|:[\w-]+!?:|\[.*\]\s*$|\w+::\S*\[)`)
	asciidocFence = pattern("^(-{4,}|\\.{4,}|\\+{4,}|/{4,}|```)")
	asciidocSpan  = pattern(`\w+:[^\s\[]+\[|\{[\w-]+\}|<<[^,>]*|\[\[.*?\]\]|\B\+[^+ ]+\+\B`)

	restLiteral = pattern(`^\s*\.\. (_|\||(code|code-block|sourcecode|literalinclude|math|raw|toctree|doctest|index|image)::)|^\s*>>>`)
	restMarker  = pattern(`^\s*\.\. [\w:-]+::.*|:[\w:-]+:`)

	roffRequest = pattern(`^[.']\s*\w*`)
	roffEscape  = pattern(`\\".*|\\[fns*]?(\(..|\[[^\]]*\])|\\s[-+]?\d+|\\[fn*].|\\.`)
	roffProse   = pattern(`^[.']\s*(SH|SS|IP|Sh|Ss|Nd)\b`)
	roffCode    = pattern(`^[.']\s*(nf|EX|Bd|de|ig)\b`)
	roffCodeEnd = pattern(`^[.']\s*(fi\b|EE\b|Ed\b|\.)`)
)

func blankMatches(line []byte, expression *regexp.Regexp) {
	for _, at := range expression.FindAllIndex(line, -1) {
		blank(line[at[0]:at[1]])
	}
}

func blankCodeSpans(line []byte) {
	if bytes.IndexByte(line, '`') >= 0 {
		blankMatches(line, codeSpan())
	}
}

// plainFilter knows the backquotes that people type in any text.
func plainFilter() lineFilter {
	fenced := false
	return func(line []byte) {
		fence := bytes.HasPrefix(line, []byte("```")) && bytes.Count(line, []byte("```")) == 1
		fenced = fenced != fence
		if fenced || fence {
			blank(line)
		}
		blankCodeSpans(line)
	}
}

func asciidocFilter() lineFilter {
	var open []byte
	titleLength := 0
	return func(line []byte) {
		trimmed := bytes.TrimSpace(line)
		// A title is underlined to about its own length.
		underline := titleLength > 0 && max(titleLength-len(trimmed), len(trimmed)-titleLength) <= 1
		fence := asciidocFence().Find(line)
		titleLength = 0
		switch {
		case open != nil:
			if bytes.Equal(fence, open) {
				open = nil
			}
		case fence != nil && !underline:
			open = bytes.Clone(fence)
		case !asciidocLine().Match(line):
			titleLength = len(trimmed)
			blankCodeSpans(line)
			blankMatches(line, asciidocSpan())
			return
		}
		blank(line)
	}
}

// restFilter is for reStructuredText, in which code is whatever is indented under the line that announces it.
func restFilter() lineFilter {
	const none = -1
	codeUnder := none
	return func(line []byte) {
		trimmed := bytes.TrimSpace(line)
		indent := len(line) - len(bytes.TrimLeft(line, " \t"))
		switch {
		case len(trimmed) == 0 || codeUnder != none && indent > codeUnder:
			blank(line)
		case restLiteral().Match(line):
			codeUnder = indent
			blank(line)
		default:
			codeUnder = none
			if bytes.HasSuffix(trimmed, []byte("::")) && !bytes.HasPrefix(trimmed, []byte("..")) {
				codeUnder = indent
			}
			blankCodeSpans(line)
			blankMatches(line, restMarker())
		}
	}
}

// roffFilter is for manual pages, whose requests mostly set options and names of commands.
func roffFilter() lineFilter {
	code := false
	return func(line []byte) {
		code = (code || roffCode().Match(line)) && !roffCodeEnd().Match(line)
		if code || roffRequest().Match(line) && !roffProse().Match(line) {
			blank(line)
		}
		blankMatches(line, roffRequest())
		for _, at := range roffEscape().FindAllIndex(line, -1) {
			if escape := line[at[0]:at[1]]; string(escape) == `\-` {
				escape[0] = '-'
			} else {
				blank(escape)
			}
		}
	}
}
