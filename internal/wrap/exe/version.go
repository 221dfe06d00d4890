package exe

import (
	"strings"
	"unicode"
	"unicode/utf16"
)

// maxTitle is how many characters of a title the version resource takes. Its lengths have only 16 bits.
const maxTitle = 1024

// versionResource returns a VS_VERSIONINFO. An archive has no version of its own, so that is 0.0.0.0.
func versionResource(title string) []byte {
	const signature, structureVersion, validFlags, windowsNT, application = 0xfeef04bd, 1 << 16, 0x3f, 0x40004, 1
	fixed := appendWords(nil, signature, structureVersion, 0, 0, 0, 0, validFlags, 0, windowsNT, application, 0, 0, 0)

	texts := [][]byte{versionText("Comments", "Packed with sheaf"), versionText("FileVersion", "0.0.0.0"), versionText("ProductVersion", "0.0.0.0")}
	title = oneLine(title)
	if title != "" {
		texts = append(texts, versionText("FileDescription", title), versionText("ProductName", title))
	}
	const codePageUnicode = 1200
	return versionBlock("VS_VERSION_INFO", binaryValue, fixed,
		versionBlock("StringFileInfo", textValue, nil, versionBlock("040904B0", textValue, nil, texts...)),
		versionBlock("VarFileInfo", textValue, nil, versionBlock("Translation", binaryValue, appendWords(nil, codePageUnicode<<16|languageEnglish))))
}

// oneLine returns a title as a file's properties can show it.
func oneLine(title string) string {
	runes := []rune(strings.Join(strings.FieldsFunc(title, unicode.IsControl), " "))
	return string(runes[:min(len(runes), maxTitle)])
}

// The kinds of value in a block.
const binaryValue, textValue = 0, 1

func versionText(key, text string) []byte { return versionBlock(key, textValue, wideString(text)) }

// versionBlock returns three numbers, a key, a value and other blocks. All after the key start on 32-bit boundaries.
func versionBlock(key string, kind uint16, value []byte, children ...[]byte) []byte {
	valueLength := len(value)
	if kind == textValue {
		valueLength /= 2 // in characters
	}
	block := le.AppendUint16(le.AppendUint16(make([]byte, 2), uint16(valueLength)), kind)
	block = append(padded(append(block, wideString(key)...), 4), value...)
	for _, child := range children {
		block = append(padded(block, 4), child...)
	}
	le.PutUint16(block, uint16(len(block)))
	return block
}

func wideString(s string) (wide []byte) {
	for _, unit := range utf16.Encode([]rune(s + "\x00")) {
		wide = le.AppendUint16(wide, unit)
	}
	return wide
}
