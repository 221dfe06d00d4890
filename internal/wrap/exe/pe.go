package exe

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
)

// Offsets from Microsoft's "PE Format".
const (
	peOffsetField   = 0x3c
	peMagic         = "PE\x00\x00"
	peChecksumField = 24 + 64 // from peMagic
)

var le = binary.LittleEndian

// writePE appends the container after the last section, where the loader ignores it and a signature covers it.
func writePE(w io.Writer, stub []byte, container *io.SectionReader) error {
	stub = slices.Concat(stub, make([]byte, pePadding(stub, container.Size())))
	at, err := peHeadersIn(stub)
	if err != nil {
		return err
	}
	if int64(len(stub))+container.Size() > math.MaxUint32 {
		return errors.New("with its icon the executable would have 4 GiB, which Windows does not run")
	}
	field := stub[at+peChecksumField:]
	le.PutUint32(field, 0)
	var sum peChecksum
	if err := join(&sum, stub, container); err != nil {
		return err
	}
	le.PutUint32(field, sum.value())
	return join(w, stub, container)
}

// pePadding makes the file's length even: tools disagree about the checksum of an odd last byte.
func pePadding(stub []byte, containerSize int64) int64 { return (int64(len(stub)) + containerSize) % 2 }

// peHeadersIn returns the offset of peMagic.
func peHeadersIn(stub []byte) (int, error) {
	if len(stub) >= peOffsetField+4 {
		at := min(int64(le.Uint32(stub[peOffsetField:])), int64(len(stub)))
		if header := stub[at:]; len(header) >= peChecksumField+4 && string(header[:len(peMagic)]) == peMagic {
			return int(at), nil
		}
	}
	return 0, errors.New("the stub is not a PE file")
}

// peChecksum is the ones' complement sum of a file's 16-bit words, plus its length.
type peChecksum struct{ sum, length uint64 }

func (c *peChecksum) Write(p []byte) (int, error) {
	sum, length := c.sum, c.length
	for _, b := range p {
		sum += uint64(b) << (length & 1 * 8)
		length++
	}
	c.sum, c.length = sum, length
	return len(p), nil
}

func (c *peChecksum) value() uint32 {
	sum := c.sum
	for sum > 0xffff {
		sum = sum&0xffff + sum>>16
	}
	return uint32(sum + c.length)
}
