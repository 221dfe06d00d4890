package search

// ruby holds back the readings that are written over a text, so that they do not part its words.
// They follow the text in brackets, at the next tag that ends a word.
type ruby struct {
	part     rubyPart
	length   int
	readings [2048]byte // What does not fit is not searched.
}

type rubyPart uint8

const (
	rubyBase    rubyPart = iota // and all text that is not ruby
	rubyReading                 // rt
	rubyBracket                 // rp, which only old browsers show
)

// enter notes a tag.
func (r *ruby) enter(part rubyPart, closing bool) {
	r.part = part
	if closing {
		r.part = rubyBase
		return
	}
	// Kana run on, and take three bytes each. Readings in an alphabet are words.
	if r.length > 0 && (r.length < 3 || r.readings[r.length-3] < 0xe0) {
		r.keep([]byte{' '})
	}
}

func (r *ruby) keep(text []byte) {
	for _, b := range text {
		if r.part == rubyReading && r.length < len(r.readings) {
			r.readings[r.length] = max(b, ' ')
			r.length++
		}
	}
}

// flush adds the readings so far.
//
//go:noinline
func (r *ruby) flush(dst []byte) []byte {
	r.part = rubyBase
	if r.length == 0 {
		return dst
	}
	dst = append(append(append(dst, '('), r.readings[:r.length]...), ')')
	r.length = 0
	return dst
}
