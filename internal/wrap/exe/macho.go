package exe

import (
	"bytes"
	"errors"
	"io"
	"slices"
)

// Offsets and values from Apple's <mach-o/loader.h>.
const (
	machoMagic        = 0xfeedfacf
	machoCountField   = 16
	machoLengthField  = 20
	machoHeaderSize   = 32
	machoSegmentAlign = 16 << 10

	lcSymtab        = 0x02
	lcSegment       = 0x19
	lcCodeSignature = 0x1d

	segmentCommandSize = 72
	segmentName        = 8
	segmentMemorySize  = 32
	segmentOffset      = 40
	segmentFileSize    = 48

	symtabCommandSize   = 24
	symtabStringsOffset = 16
	symtabStringsSize   = 20

	signatureCommandSize = 16
	signatureOffset      = 8
	signatureSize        = 12
	signatureAlign       = 16
)

var errNotMachO = errors.New("the stub is not a Mach-O file that can take a payload")

// machO is a copy of a stub up to the end of its string table, and the load commands in it that locate its tail.
type machO struct {
	image                             []byte
	text, linkEdit, symtab, signature []byte
}

// writeMachO makes the container the tail of the string table, which is the last thing in __LINKEDIT before
// the signature. Apple's tools refuse a file with bytes that no load command accounts for.
func writeMachO(w io.Writer, stub []byte, container *io.SectionReader) error {
	m, err := parseMachO(stub)
	if err != nil {
		return err
	}
	end := int64(len(m.image)) + container.Size()
	signed := roundUp(end, signatureAlign)
	length := signatureLength(signed)
	linkEditSize := signed + length - int64(le.Uint64(m.linkEdit[segmentOffset:]))

	le.PutUint32(m.symtab[symtabStringsSize:], uint32(signed)-le.Uint32(m.symtab[symtabStringsOffset:]))
	le.PutUint32(m.signature[signatureOffset:], uint32(signed))
	le.PutUint32(m.signature[signatureSize:], uint32(length))
	le.PutUint64(m.linkEdit[segmentFileSize:], uint64(linkEditSize))
	le.PutUint64(m.linkEdit[segmentMemorySize:], uint64(roundUp(linkEditSize, machoSegmentAlign)))

	signer := newSigner(signed, le.Uint64(m.text[segmentOffset:]), le.Uint64(m.text[segmentFileSize:]))
	both := io.MultiWriter(w, signer)
	if err := join(both, m.image, container); err != nil {
		return err
	}
	if _, err := both.Write(make([]byte, signed-end)); err != nil {
		return err
	}
	_, err = w.Write(signer.finish())
	return err
}

func roundUp[N int64 | uint32](n, unit N) N { return (n + unit - 1) / unit * unit }

func parseMachO(stub []byte) (*machO, error) {
	m, rest, err := readLoadCommands(slices.Clone(stub))
	if err != nil {
		return nil, err
	}
	end := int64(le.Uint32(m.symtab[symtabStringsOffset:])) + int64(le.Uint32(m.symtab[symtabStringsSize:]))
	if end < int64(len(stub)-len(rest)+signatureCommandSize) || end > int64(len(stub)) {
		return nil, errNotMachO
	}
	m.image = m.image[:end]
	return m, nil
}

// readLoadCommands returns the commands in place, and what follows them.
func readLoadCommands(stub []byte) (*machO, []byte, error) {
	if len(stub) < machoHeaderSize || le.Uint32(stub) != machoMagic {
		return nil, nil, errNotMachO
	}
	m := &machO{image: stub}
	rest := m.image[machoHeaderSize:]
	for range le.Uint32(stub[machoCountField:]) {
		if len(rest) < 8 {
			return nil, nil, errNotMachO
		}
		length := int64(le.Uint32(rest[4:]))
		if length < 8 || length > int64(len(rest)) {
			return nil, nil, errNotMachO
		}
		m.note(rest[:length])
		rest = rest[length:]
	}
	if m.text == nil || m.linkEdit == nil || m.symtab == nil || m.signature == nil && !m.addSignatureCommand(rest) {
		return nil, nil, errNotMachO
	}
	return m, rest, nil
}

// note keeps a load command if writeMachO needs it.
func (m *machO) note(command []byte) {
	switch kind := le.Uint32(command); {
	case kind == lcSymtab && len(command) == symtabCommandSize:
		m.symtab = command
	case kind == lcCodeSignature && len(command) == signatureCommandSize:
		m.signature = command
	case kind == lcSegment && len(command) >= segmentCommandSize:
		if name := command[segmentName:]; bytes.HasPrefix(name, []byte("__TEXT\x00")) {
			m.text = command
		} else if bytes.HasPrefix(name, []byte("__LINKEDIT\x00")) {
			m.linkEdit = command
		}
	}
}

// addSignatureCommand uses the padding after the load commands: Go's linker does not sign for amd64.
func (m *machO) addSignatureCommand(padding []byte) bool {
	if !bytes.HasPrefix(padding, make([]byte, signatureCommandSize)) {
		return false
	}
	m.signature = padding[:signatureCommandSize]
	le.PutUint32(m.signature, lcCodeSignature)
	le.PutUint32(m.signature[4:], signatureCommandSize)
	le.PutUint32(m.image[machoCountField:], le.Uint32(m.image[machoCountField:])+1)
	le.PutUint32(m.image[machoLengthField:], le.Uint32(m.image[machoLengthField:])+signatureCommandSize)
	return true
}
