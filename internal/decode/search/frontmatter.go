package search

// FrontMatter takes the block of YAML between lines of "---", or of TOML between lines of "+++", from the start of Markdown.
// It returns the block's title, if it has one, and the text after it. Text that only starts with a rule is returned whole.
func FrontMatter(source []byte) (title, body []byte) {
	line, rest := cutLine(source)
	fence, assign := string(trimBlanks(line)), byte(':')
	if fence == "+++" {
		assign = '='
	} else if fence != "---" {
		return nil, source
	}
	hasKey, inTable, continues := false, false, false
	for len(rest) > 0 {
		line, rest = cutLine(rest)
		text := trimBlanks(line)
		at := skipTo(text, assign, assign)
		switch {
		case len(text) == 0 || text[0] == '#':
		case line[0] > ' ' && (string(text) == fence || assign == ':' && string(text) == "..."):
			return scalar(title), rest
		case line[0] <= ' ' && assign == ':' && hasKey:
			if continues {
				title = append(append(title, ' '), text...)
			}
		case text[0] == '[' && assign == '=':
			hasKey, inTable = true, true
		case at < len(text):
			key := scalar(text[:at])
			hasKey, continues = true, !inTable && (string(key) == "title" || string(key) == "Title")
			if continues {
				title = append(title[:0], trimBlanks(text[at+1:])...)
			}
			if continues && len(title) > 0 && isOneOf(title[0], ">|") {
				title = title[:0] // the lines that follow are the value
			}
		case !hasKey:
			return nil, source
		}
	}
	return nil, source
}

// scalar returns a copy of a value without its quotes, or without the comment after it.
func scalar(value []byte) (text []byte) {
	value = trimBlanks(value)
	var quote byte
	if len(value) > 0 && isOneOf(value[0], `"'`) {
		quote, value = value[0], value[1:]
	}
	for i := 0; i < len(value); i++ {
		isEscape := quote == '"' && value[i] == '\\' && i+1 < len(value) && isOneOf(value[i+1], `"\`)
		if isEscape || quote == '\'' && hasPrefix(value[i:], "''") {
			i++
		} else if value[i] == quote || quote == 0 && hasPrefix(value[i:], " #") {
			break
		}
		text = append(text, value[i])
	}
	return trimBlanks(text)
}

func trimBlanks(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	for len(text) > 0 && text[len(text)-1] <= ' ' {
		text = text[:len(text)-1]
	}
	return text
}
