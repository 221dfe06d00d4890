package phrase

// problem is what is wrong with a page: "Limits and checks".
type problem uint8

const (
	sound problem = iota
	noDictionary
	wrongSize
	malformed
	missing
	badRecall
)

const badWordList = "the word list is malformed"

var causes = [...]string{
	noDictionary: "a page has no dictionary",
	wrongSize:    "a page is not of its stated size",
	malformed:    "a word or phrase is malformed, too long or nested too deeply",
	missing:      "a page has a symbol that its dictionary lacks",
	badRecall:    "a page recalls what it has not had",
}

//go:noinline
func (p problem) err() error { return damaged(causes[p]) }
