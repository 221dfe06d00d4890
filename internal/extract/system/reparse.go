package system

// isWindowsLink tells a symbolic link or a junction by a file's attributes and reparse tag. Other reparse points,
// such as the placeholders of OneDrive, are ordinary files and folders: only a "name surrogate" leads elsewhere.
func isWindowsLink(attributes, tag uint32) bool {
	const reparsePoint, nameSurrogate = 0x400, 0x20000000
	// No real tag is 0. Wine gives none for a link of its host.
	return attributes&reparsePoint != 0 && (tag&nameSurrogate != 0 || tag == 0)
}
