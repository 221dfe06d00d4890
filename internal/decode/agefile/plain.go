package agefile

import (
	"github.com/sheaf/sheaf/internal/decode/chachapoly"
	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/decode/fault"
	"github.com/sheaf/sheaf/internal/decode/wire"
)

// ChunkSize is how much plain text each tag covers ("Payload").
const ChunkSize = 64 << 10

const sealedChunk = ChunkSize + chachapoly.TagSize

// Plain is the text of an age file, decrypted a chunk at a time as it is read. Threads may share it.
type Plain struct {
	source            container.Source
	start, sealedSize int64
	key               [chachapoly.KeySize]byte
	// Records are mostly far smaller than a chunk, so the last few chunks are kept.
	slots [16]slot
}

// slot has room for one chunk, and belongs to the thread that has claimed it.
type slot struct {
	claim  claim
	buffer []byte
	index  int64
	text   []byte // nil unless that chunk has passed its tag
}

// chunks counts them. Even an empty text has one.
func (p *Plain) chunks() int64 { return max(1, (p.sealedSize+sealedChunk-1)/sealedChunk) }

// Size returns the length of the text.
func (p *Plain) Size() int64 {
	whole := p.chunks() - 1
	return whole*ChunkSize + max(0, p.sealedSize-whole*sealedChunk-chachapoly.TagSize)
}

// checkEnd makes sure that the last chunk was written as the last. It may be empty only if it is also the first.
func (p *Plain) checkEnd() error {
	last := p.chunks() - 1
	if last > 0 && p.Size() == last*ChunkSize {
		return p.damaged(last)
	}
	_, err := p.readChunk(nil, last, 0)
	return err
}

// ReadAt is that of io.ReaderAt, but that its error at the end is not io.EOF itself, which a stub cannot import.
func (p *Plain) ReadAt(to []byte, offset int64) (n int, err error) {
	for n < len(to) && err == nil {
		at := offset + int64(n)
		if at < 0 || at >= p.Size() {
			return n, fault.Text("EOF")
		}
		var more int
		more, err = p.readChunk(to[n:], at/ChunkSize, int(at%ChunkSize))
		n += more
	}
	return n, err
}

// readChunk copies from one chunk, after its first skip bytes.
func (p *Plain) readChunk(to []byte, index int64, skip int) (n int, err error) {
	s := p.claimSlot(index)
	if s.text == nil || s.index != index {
		err = p.decrypt(s, index)
	}
	if err == nil {
		n = copy(to, s.text[skip:])
	}
	s.claim.release()
	return n, err
}

// claimSlot returns the chunk's own slot, or the next that no other thread has. So no thread waits for another.
func (p *Plain) claimSlot(index int64) *slot {
	const count = int64(len(p.slots))
	for i := range count {
		if s := &p.slots[(index+i)%count]; s.claim.take() {
			return s
		}
	}
	return new(slot)
}

func (p *Plain) decrypt(s *slot, index int64) error {
	if s.buffer == nil {
		s.buffer = make([]byte, sealedChunk)
	}
	s.index, s.text = index, nil
	sealed := s.buffer[:min(sealedChunk, p.sealedSize-index*sealedChunk)]
	if err := readFull(p.source, sealed, p.start+index*sealedChunk); err != nil {
		return err
	}
	// The nonce is the chunk's number in 11 bytes, highest first, and then whether it is the last.
	var nonce [chachapoly.NonceSize]byte
	for i := range 8 {
		nonce[10-i] = byte(index >> (8 * i))
	}
	if index == p.chunks()-1 {
		nonce[11] = 1
	}
	text, ok := chachapoly.Open(&p.key, &nonce, sealed)
	if !ok {
		return p.damaged(index)
	}
	s.text = text
	return nil
}

func (p *Plain) damaged(index int64) error {
	cause := " was changed"
	if index == p.chunks()-1 {
		cause += ", or the file was cut short"
	}
	return fault.New(fault.Damaged, "the encrypted chunk at byte "+wire.Decimal(p.start+index*sealedChunk)+cause)
}
