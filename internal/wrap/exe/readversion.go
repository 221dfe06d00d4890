package exe

import (
	"cmp"
	"unicode/utf16"
)

// versionNode is a block of a version resource, as versionBlock writes it.
type versionNode struct {
	key string
	// rest is all that follows the key: a value, and then any other blocks.
	rest []byte
}

// versionNodes returns the blocks that follow one another in data, up to the first that makes no sense.
func versionNodes(data []byte) (nodes []versionNode) {
	const head = 6
	for len(data) >= head {
		length := min(uint32(le.Uint16(data)), uint32(len(data)))
		if length < head {
			break
		}
		key, size := cutWideString(data[head:length])
		nodes = append(nodes, versionNode{key, data[min(roundUp(head+size, 4), length):length]})
		data = data[min(roundUp(length, 4), uint32(len(data))):]
	}
	return nodes
}

// cutWideString returns the text up to a NUL, and its size with that.
func cutWideString(data []byte) (text string, size uint32) {
	var units []uint16
	for ; len(data) >= 2 && le.Uint16(data) != 0; data = data[2:] {
		units = append(units, le.Uint16(data))
	}
	return string(utf16.Decode(units)), uint32(2*len(units) + 2)
}

// parseVersionResource takes each text from the first language that has it.
func parseVersionResource(data []byte) (look Look) {
	const fixedSize, fileVersionAt, productVersionAt = 52, 8, 16
	root := versionNodes(data)
	if len(root) == 0 || len(root[0].rest) < fixedSize || le.Uint32(root[0].rest) != fixedSignature {
		return look
	}
	fixed := root[0].rest
	for version, at := range map[*Version]int{&look.FileVersion: fileVersionAt, &look.ProductVersion: productVersionAt} {
		version.numbers = uint64(le.Uint32(fixed[at:]))<<32 | uint64(le.Uint32(fixed[at+4:]))
	}
	texts := map[string]string{}
	for _, part := range versionNodes(fixed[fixedSize:]) {
		if part.key != "StringFileInfo" {
			continue
		}
		for _, language := range versionNodes(part.rest) {
			for _, entry := range versionNodes(language.rest) {
				text, _ := cutWideString(entry.rest)
				texts[entry.key] = cmp.Or(texts[entry.key], text)
			}
		}
	}
	for _, field := range look.texts() {
		*field.text = texts[field.key]
	}
	return look
}
