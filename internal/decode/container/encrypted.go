package container

// TypeEncrypted starts what an executable or an HTML file carries in place of a plain container. An age file follows
// it, and then an ordinary trailer. To Split it is an unknown required record, so Open fails on it.
const TypeEncrypted Type = 28

// EncryptedMark is that record, which has only a type, a length and a checksum.
const EncryptedMark = string(rune(TypeEncrypted)) + "\x04" + "\x28\xb3\xa0\xda"

// EncryptedSpan returns where an age file would be in a source: between the mark and the trailer, or else all of it.
func EncryptedSpan(src Source, end int64) (start, stop int64) {
	a := &Archive{Source: src}
	if a.readTrailer(end) == nil {
		if mark, err := a.read(nil, a.Start, len(EncryptedMark)); err == nil && string(mark) == EncryptedMark {
			return a.Start + int64(len(EncryptedMark)), a.End - int64(TrailerSize)
		}
	}
	return 0, end
}
