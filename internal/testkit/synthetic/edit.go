package synthetic

import "slices"

// Edit returns a copy with so many stretches replaced, put in, taken out or moved.
func (s *Source) Edit(data []byte, edits int) []byte {
	data = slices.Clone(data)
	for range edits {
		at := s.IntN(len(data) + 1)
		end := min(len(data), at+s.IntN(40))
		switch s.IntN(4) {
		case 0:
			data = slices.Replace(data, at, end, s.Text(end-at)...)
		case 1:
			data = slices.Insert(data, at, s.Text(1+s.IntN(40))...)
		case 2:
			data = slices.Delete(data, at, end)
		default:
			end = min(len(data), at+s.IntN(2000))
			moved := slices.Clone(data[at:end])
			data = slices.Delete(data, at, end)
			data = slices.Insert(data, s.IntN(len(data)+1), moved...)
		}
	}
	return data
}
