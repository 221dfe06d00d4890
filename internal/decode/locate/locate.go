// Package locate finds where the container ends in a file that a signature may follow.
package locate

// headSize is what End reads of the start. The headers of every stub fit in it, also after signing.
const headSize = 4096

// Offsets and values from Microsoft's "PE Format".
const (
	dosMagic      = 'M' | 'Z'<<8
	peOffsetField = 0x3c
	peMagic       = 'P' | 'E'<<8
	// peCertificates is the data directory of the certificate table in a PE32+ file, counted from peMagic.
	peCertificates = 24 + 112 + 4*8
)

// Offsets and values from Apple's <mach-o/loader.h>.
const (
	machoMagic      = 0xfeedfacf
	machoCountField = 16
	machoHeaderSize = 32
	lcCodeSignature = 0x1d
)

// A signature of our own is so many bytes after the container, and is known by its last line.
const (
	SignatureSize = 2048
	SignatureEnd  = "-----END SSH SIGNATURE-----\n"
)

// Source has the contract of io.ReaderAt.
type Source = interface {
	ReadAt([]byte, int64) (int, error)
}

// End returns the offset in src at which a container would end, which is before any signatures. A few zero bytes of
// padding may precede it. End fails only if src does: whether a container is there is for its reader to say.
func End(src Source, size int64) (int64, error) {
	end, _, err := Signature(src, size)
	return end, err
}

// Signature returns what End does, and whether a signature of our own starts there.
func Signature(src Source, size int64) (start int64, isSigned bool, err error) {
	const maxPadding = 15 // signing tools align what they append
	end, err := beforeSystemSignature(src, size)
	if end < SignatureSize+maxPadding {
		return end, false, err
	}
	tail := make([]byte, len(SignatureEnd)+maxPadding)
	if n, err := src.ReadAt(tail, end-int64(len(tail))); n < len(tail) {
		return 0, false, err
	}
	padding := 0
	for padding < maxPadding && tail[len(tail)-1-padding] == 0 {
		padding++
	}
	if string(tail[maxPadding-padding:][:len(SignatureEnd)]) == SignatureEnd {
		return end - int64(padding) - SignatureSize, true, nil
	}
	return end, false, nil
}

// beforeSystemSignature returns the start of the certificate table of a signed PE file, the start of the code signature of a
// Mach-O file, and otherwise size.
func beforeSystemSignature(src Source, size int64) (int64, error) {
	if size <= 0 {
		return size, nil
	}
	head := make([]byte, min(size, headSize))
	if n, err := src.ReadAt(head, 0); n < len(head) {
		return 0, err
	}
	if start := signatureStart(head); start > 0 && start < size {
		return start, nil
	}
	return size, nil
}

// signatureStart returns 0 if head names no signature.
func signatureStart(head []byte) int64 {
	if word(head, 0)&0xffff == dosMagic {
		pe := word(head, peOffsetField)
		if word(head, pe) == peMagic && word(head, pe+peCertificates+4) != 0 {
			return word(head, pe+peCertificates)
		}
	}
	if word(head, 0) == machoMagic {
		at := int64(machoHeaderSize)
		for range min(word(head, machoCountField), headSize) {
			if word(head, at) == lcCodeSignature {
				return word(head, at+8)
			}
			at += word(head, at+4)
		}
	}
	return 0
}

// word returns the little-endian 32 bits at an offset, or 0 past the end.
//
//go:noinline
func word(b []byte, at int64) int64 {
	if at+4 > int64(len(b)) {
		return 0
	}
	b = b[at:]
	return int64(b[0]) | int64(b[1])<<8 | int64(b[2])<<16 | int64(b[3])<<24
}
