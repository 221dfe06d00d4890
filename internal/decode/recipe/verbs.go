package recipe

import "github.com/sheaf/sheaf/internal/decode/deflate"

// verb takes a step of the kind StepVerb. See "Verbs".
func (r *run) verb(verb int) error {
	switch {
	case verb < MaxSources:
		r.current = &r.sources[verb]
		return nil
	case verb == VerbMark && len(r.marks) < MaxMarks:
		r.marks = append(r.marks, len(r.out))
		return nil
	case verb == VerbTake:
		count := r.steps.Count(min(len(r.held)-r.taken, MaxOutput-len(r.out)))
		r.out = append(r.out, r.held[r.taken:][:count]...)
		r.taken += count
		return nil
	case len(r.marks) == 0:
		return r.malformed()
	}
	r.out = deflate.Grow(r.out, deflate.Room)
	last := len(r.marks) - 1
	before, marked := r.out[:r.marks[last]], r.out[r.marks[last]:]
	r.marks = r.marks[:last]
	m := r.store.maker
	if err := m.spend(max(len(marked), minWork)); err != nil {
		return err
	}
	switch verb {
	case VerbDeflate:
		settings, ok := deflate.ParseSettings(r.steps.Count(1 << 15))
		if !ok {
			return r.malformed()
		}
		if m.deflater == nil {
			m.deflater = new(deflate.Encoder)
		}
		r.out = append(before, m.deflater.EncodeInPlace(marked, settings)...)
	case VerbType1:
		EncryptType1(marked)
	case VerbHold:
		r.out, r.held, r.taken = before, append(r.held[:0], marked...), 0
	default:
		if m.anyDeflate == nil {
			return r.malformed()
		}
		return m.anyDeflate(r, verb, before, marked)
	}
	return nil
}
