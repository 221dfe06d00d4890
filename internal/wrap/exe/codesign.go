package exe

import (
	"crypto/sha256"
	"encoding/binary"
	"hash"
)

// An ad-hoc signature is a super blob that holds one code directory, which ends with a hash of each page
// of the file. Sizes and values are from XNU's osfmk/kern/cs_blobs.h; fields are big-endian.
const (
	superBlobMagic = 0xfade0cc0
	superBlobSize  = 20 // with its index of one blob
	directorySlot  = 0

	directoryMagic   = 0xfade0c02
	directoryVersion = 0x20400
	directorySize    = 88
	// Signing with a certificate replaces a linker's signature without being forced to.
	flagsAdHocByLinker = 0x20002
	hashTypeSHA256     = 2
	mainBinary         = 1

	signedPageBits = 12
	signedPageSize = 1 << signedPageBits
	identifier     = "sheaf\x00"
)

func signedPages(signed int64) int64 { return roundUp(signed, signedPageSize) / signedPageSize }

// signatureLength returns the size of the signature over the given number of bytes.
func signatureLength(signed int64) int64 {
	return superBlobSize + directorySize + int64(len(identifier)) + signedPages(signed)*sha256.Size
}

// signer builds the signature of what is written to it.
type signer struct {
	signature []byte
	page      hash.Hash
	filled    int // bytes in page
}

func newSigner(signed int64, textOffset, textSize uint64) *signer {
	length := uint32(signatureLength(signed))
	b := make([]byte, 0, length)
	for _, field := range []uint32{
		superBlobMagic, length, 1, directorySlot, superBlobSize,

		directoryMagic, length - superBlobSize, directoryVersion, flagsAdHocByLinker,
		directorySize + uint32(len(identifier)), // offset of the hashes
		directorySize,                           // offset of the identifier
		0,                                       // special slots
		uint32(signedPages(signed)), uint32(signed),
		sha256.Size<<24 | hashTypeSHA256<<16 | signedPageBits,
		0, 0, 0, 0, // no scatter vector and no team, between two spare fields
	} {
		b = binary.BigEndian.AppendUint32(b, field)
	}
	for _, field := range []uint64{0 /* no 64-bit limit */, textOffset, textSize, mainBinary} {
		b = binary.BigEndian.AppendUint64(b, field)
	}
	return &signer{signature: append(b, identifier...), page: sha256.New()}
}

func (s *signer) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		n := min(len(rest), signedPageSize-s.filled)
		s.page.Write(rest[:n])
		rest = rest[n:]
		s.filled += n
		if s.filled == signedPageSize {
			s.endPage()
		}
	}
	return len(p), nil
}

func (s *signer) endPage() {
	s.signature = s.page.Sum(s.signature)
	s.page.Reset()
	s.filled = 0
}

// finish returns the signature. A short last page is hashed as it is, without padding.
func (s *signer) finish() []byte {
	if s.filled > 0 {
		s.endPage()
	}
	return s.signature
}
