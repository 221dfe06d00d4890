package container

// Styler puts the terminal codes of a style list back into a page's text. Package style has it.
type Styler interface {
	AppendOriginal(dst, text, list []byte) ([]byte, error)
}
