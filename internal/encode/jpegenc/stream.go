package jpegenc

import (
	"encoding/binary"
	"slices"

	"github.com/sheaf/sheaf/internal/decode/jpeg"
)

// stream implements jpeg.Recorder. The last step of a section is coded first, so that the decoder can go forward.
type stream struct {
	out   []byte
	steps []jpeg.Step
	words []uint32
}

// Record implements jpeg.Recorder.
func (s *stream) Record(step jpeg.Step) { s.steps = append(s.steps, step) }

// Cut implements jpeg.Recorder.
func (s *stream) Cut() {
	if len(s.steps) == 0 {
		return
	}
	state, words := uint64(jpeg.LeastState), s.words[:0]
	for _, step := range slices.Backward(s.steps) {
		size := uint64(step.Size)
		if state>>(64-jpeg.ShareBits-step.Count) >= size {
			words = append(words, uint32(state))
			state >>= 32
		}
		state = state<<step.Count | uint64(step.Bits)
		state = state/size<<jpeg.ShareBits + state%size + uint64(step.Start)
	}
	words = append(words, uint32(state), uint32(state>>32))
	for _, word := range slices.Backward(words) {
		s.out = binary.LittleEndian.AppendUint32(s.out, word)
	}
	s.steps, s.words = s.steps[:0], words
}
