package session

// The operations of search, written as the others are.
const (
	opSearch   = iota + 16 // query:
	opStep                 // : files done, files in all, the last damage met, [entry, page, matches, score, snippet in three parts]
	opFind                 // query, text: [start, end]
	opComplete             // prefix, limit: [word]
)

func (s *Session) dispatchSearch(op int64) error {
	switch op {
	case opSearch:
		return s.search()
	case opStep:
		s.step()
		return nil
	case opFind:
		return s.find()
	case opComplete:
		return s.complete()
	}
	return errRequest
}
