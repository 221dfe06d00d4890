package exe

// peCertificatesField holds the offset and the size of a signature, counted from peMagic.
const peCertificatesField = 24 + 112 + 4*8

// Blank clears the fields that Write fills in, or signing does, in the part of an executable before its container.
// What is left depends on the stub alone, and Write takes it for one. Headers that do not parse are left as they are.
func Blank(target string, head []byte) {
	switch systemOf(target) {
	case "windows":
		if at, err := peHeadersIn(head); err == nil && len(head) >= at+peCertificatesField+8 {
			clear(head[at+peChecksumField:][:4])
			clear(head[at+peCertificatesField:][:8])
		}
	case "darwin":
		if m, _, err := readLoadCommands(head); err == nil {
			le.PutUint32(m.symtab[symtabStringsSize:], uint32(len(head))-le.Uint32(m.symtab[symtabStringsOffset:]))
			clear(m.signature[signatureOffset:])
			clear(m.linkEdit[segmentFileSize:][:8])
			clear(m.linkEdit[segmentMemorySize:][:8])
		}
	}
}
