package container

const (
	// A run is about maxRun bytes of work, which gives a codec enough pages at a time. Toward the end runs get shorter,
	// down to minRun, so that threads finish together.
	minRun, maxRun = 128 << 10, 1 << 20
	// pieceWork is the work that any piece takes, in bytes of text that take as long.
	pieceWork = 4 << 10
)

// Tasks is a series of files, or of the pieces of one, in the order of their content.
type Tasks struct {
	Count  int
	Pieces func(task int) []Piece
}

// Runs cuts the tasks into runs for threads to take. It returns the first task of each, and then the count.
// The pages of a run have one dictionary. Tasks that start in one bundle are in one run, so that it is decoded once.
func (t Tasks) Runs() []int {
	left := 0
	for task := range t.Count {
		left += t.work(task)
	}
	starts, runs := make([]int, t.Count+1), 0
	var none Piece
	previous := &none
	room := 0
	for task := range t.Count {
		first := &none
		if pieces := t.Pieces(task); len(pieces) > 0 {
			first = &pieces[0]
		}
		sameBundle := first.Inner != 0 && previous.Inner != 0 && first.Offset == previous.Offset
		if !sameBundle && (room <= 0 || first.Dictionary != previous.Dictionary) {
			starts[runs] = task
			runs++
			room = min(max(left/4, minRun), maxRun)
		}
		work := t.work(task)
		room -= work
		left -= work
		previous = first
	}
	starts[runs] = t.Count
	return starts[:runs+1]
}

//go:noinline
func (t Tasks) work(task int) int {
	work := pieceWork
	pieces := t.Pieces(task)
	for i := range pieces {
		work = min(work+pieces[i].Size, maxRun)
	}
	return work
}

// Expect announces the tasks of a run, from first up to end, because a codec may be quicker with several pages at a time.
// It is only a hint: whatever is wrong with a piece is reported when that is read.
func (r *Reader) Expect(t Tasks, first, end int) {
	var dictionary Span
	room := 2 * maxRun // bounds the codec's memory, whatever the directory claims
	for task := first; task < end; task++ {
		pieces := t.Pieces(task)
		for i := range pieces {
			p := &pieces[i]
			if dictionary.Length == 0 {
				dictionary = p.Dictionary
			}
			if p.Dictionary.Length == 0 || p.Dictionary != dictionary {
				return
			}
			decoder, _ := r.Dictionary(p)
			if decoder == nil {
				return
			}
			part, ok, _ := r.Payload(p)
			room -= pieceWork + part.Size + len(part.Payload)
			if room < 0 {
				return
			}
			if ok {
				decoder.Expect(part.Payload, part.Size)
			}
		}
	}
}

// LoadFirstDictionary loads the dictionary that starts the content, if one does. It needs no directory,
// so it can run beside a look-up. Like Expect, it is only a hint.
func (r *Reader) LoadFirstDictionary() {
	var first Piece
	for {
		head, err := r.readSpan(&r.stored, Span{Offset: int64(first.Dictionary.Length), Length: maxRecordHead})
		if err != nil {
			return
		}
		record, length := Record{Type: Type(head[0])}, RecordLength(head)
		if belongs := record.IsDictionary() || record.Type == TypeCharacterTable; !belongs || length == 0 {
			break
		}
		first.Dictionary.Length += length
	}
	_, _ = r.Dictionary(&first)
}

// Borrow starts r with the dictionary that another Reader has loaded, so that it is not decoded again, and reports
// whether the codec allows that. If so, the owner may be used for nothing but to lend it again.
func (r *Reader) Borrow(owner *Reader) bool {
	if owner.loaded == nil {
		return false
	}
	if _, err := r.ReadDictionary(&Piece{Dictionary: owner.dictionarySpan}); err != nil {
		return false
	}
	r.loaded = owner.loaded.Share()
	return r.loaded != nil
}
