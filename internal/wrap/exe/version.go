package exe

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
)

// maxText is how many characters of each text the version resource takes. Its lengths have only 16 bits.
const maxText = 1024

// fixedSignature starts a VS_FIXEDFILEINFO.
const fixedSignature = 0xfeef04bd

// Version is that of a file or a product, as people read it and as programs compare it. The zero value is none.
type Version struct {
	text    string
	numbers uint64 // four, the first in the highest bits
}

var versionForm = regexp.MustCompile(`^(\d+(?:\.\d+){0,3})(?:[-+ ].*)?$`)

// ParseVersion reads up to four numbers with dots between them, and any remark after those. An empty text is no version.
func ParseVersion(text string) (Version, error) {
	if text == "" {
		return Version{}, nil
	}
	wrong := fmt.Errorf("the product version %q is not like 1.2.3 or 1.2.3-beta: Windows takes up to four numbers, each at most 65535", text)
	match := versionForm.FindStringSubmatch(text)
	if match == nil {
		return Version{}, wrong
	}
	v := Version{text: text}
	for i, digits := range strings.Split(match[1], ".") {
		n, err := strconv.ParseUint(digits, 10, 16)
		if err != nil {
			return Version{}, wrong
		}
		v.numbers |= n << (48 - 16*i)
	}
	return v, nil
}

// String returns what ParseVersion takes, whatever a program has called its version.
func (v Version) String() string {
	if _, err := ParseVersion(v.text); err == nil && v.text != "" && v.text != (Version{}).dotted() {
		return v.text
	}
	if v.numbers == 0 {
		return ""
	}
	return v.dotted()
}

func (v Version) dotted() string {
	return fmt.Sprintf("%d.%d.%d.%d", v.numbers>>48, uint16(v.numbers>>32), uint16(v.numbers>>16), uint16(v.numbers))
}

// namedText is a field of a Look, under its key in the resource.
type namedText struct {
	key  string
	text *string
}

func (l *Look) texts() []namedText {
	return []namedText{
		{"FileVersion", &l.FileVersion.text}, {"ProductVersion", &l.ProductVersion.text}, {"FileDescription", &l.Description},
		{"ProductName", &l.Product}, {"CompanyName", &l.Publisher}, {"LegalCopyright", &l.Copyright},
	}
}

// versionResource returns a VS_VERSIONINFO. Without a version, that is 0.0.0.0.
func versionResource(look Look) []byte {
	const structureVersion, validFlags, windowsNT, application = 1 << 16, 0x3f, 0x40004, 1
	fixed := appendWords(nil, fixedSignature, structureVersion)
	for _, v := range []*Version{&look.FileVersion, &look.ProductVersion} {
		fixed = appendWords(fixed, uint32(v.numbers>>32), uint32(v.numbers))
		v.text = cmp.Or(v.text, v.dotted())
	}
	fixed = appendWords(fixed, validFlags, 0, windowsNT, application, 0, 0, 0)

	texts := [][]byte{versionText("Comments", "Packed with sheaf")}
	for _, field := range look.texts() {
		if text := oneLine(*field.text); text != "" {
			texts = append(texts, versionText(field.key, text))
		}
	}
	const codePageUnicode = 1200
	return versionBlock("VS_VERSION_INFO", binaryValue, fixed,
		versionBlock("StringFileInfo", textValue, nil, versionBlock("040904B0", textValue, nil, texts...)),
		versionBlock("VarFileInfo", textValue, nil, versionBlock("Translation", binaryValue, appendWords(nil, codePageUnicode<<16|languageEnglish))))
}

// oneLine returns a text as a file's properties can show it.
func oneLine(text string) string {
	runes := []rune(strings.Join(strings.FieldsFunc(text, unicode.IsControl), " "))
	return string(runes[:min(len(runes), maxText)])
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
