package pdf

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/klippa-app/go-pdfium/references"
	"github.com/klippa-app/go-pdfium/requests"
	"golang.org/x/text/unicode/norm"
)

// accents are those that TeX draws as glyphs of their own, with the marks that they stand for.
var accents = map[rune]rune{
	'`': 0x300, '´': 0x301, 'ˆ': 0x302, '^': 0x302, '˜': 0x303, '~': 0x303, '¯': 0x304, 'ˉ': 0x304, '˘': 0x306, '˙': 0x307, '¨': 0x308,
	'˚': 0x30a, '˝': 0x30b, 'ˇ': 0x30c, '¸': 0x327, '˛': 0x328,
}

// textPage is the text of a page, as PDFium numbers its characters.
type textPage struct {
	*document
	handle references.FPDF_TEXTPAGE
	chars  []string
}

// mended returns PDFium's text of a page with its ligatures spelled out and its accents on their letters.
func (d *document) mended(index int, handle references.FPDF_TEXTPAGE, count int, text string) string {
	t := textPage{d, handle, strings.Split(text, "")}
	// For a glyph that it cannot name PDFium gives the code, which it drops from the text if it is one of its own signs.
	var ligatures map[fontCode]string
	if len(t.chars) != count || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' && r != '\r' && r != '\n' }) {
		ligatures = d.ligaturesOf(index)
	}
	if len(ligatures) == 0 && !strings.ContainsFunc(text, func(r rune) bool { return accents[r] != 0 }) {
		return text
	}
	if len(t.chars) != count || len(ligatures) > 0 {
		t.chars = make([]string, count)
		for i := range count {
			t.chars[i] = t.character(i, ligatures)
		}
	}
	for i, char := range t.chars {
		if runes := []rune(char); len(runes) == 1 && accents[runes[0]] != 0 {
			t.placeAccent(i, accents[runes[0]])
		}
	}
	return strings.Join(t.chars, "")
}

func (t textPage) character(i int, ligatures map[fontCode]string) string {
	char, err := t.FPDFText_GetUnicode(&requests.FPDFText_GetUnicode{TextPage: t.handle, Index: i})
	if err != nil {
		return ""
	}
	code := int(char.Unicode)
	if ligatures[fontCode{code: code}] != "" || code == joinedHyphen {
		unmapped, mapErr := t.FPDFText_HasUnicodeMapError(&requests.FPDFText_HasUnicodeMapError{TextPage: t.handle, Index: i})
		font, fontErr := t.FPDFText_GetFontInfo(&requests.FPDFText_GetFontInfo{TextPage: t.handle, Index: i})
		if mapErr == nil && fontErr == nil && unmapped.HasUnicodeMapError {
			return ligatures[fontCode{font.FontName, code}]
		}
	}
	if code == joinedHyphen {
		return lineEndHyphen
	}
	return string(rune(code))
}

// placeAccent moves an accent onto the letter beside it in the text, if it is drawn over or under that.
func (t textPage) placeAccent(i int, mark rune) {
	for _, step := range []int{1, -1} {
		j := i + step
		if j >= 0 && j < len(t.chars) && t.chars[j] == " " {
			j += step
		}
		if j < 0 || j >= len(t.chars) || !strings.ContainsFunc(t.chars[j], unicode.IsLetter) {
			continue
		}
		accented := norm.NFC.String(strings.NewReplacer("ı", "i", "ȷ", "j").Replace(t.chars[j]) + string(mark))
		if strings.ContainsRune(accented, mark) || !t.overlap(i, j) {
			continue
		}
		for k := i; k != j; k += step {
			t.chars[k] = ""
		}
		t.chars[j] = accented
		return
	}
}

func (t textPage) overlap(accent, letter int) bool {
	a, errA := t.FPDFText_GetCharBox(&requests.FPDFText_GetCharBox{TextPage: t.handle, Index: accent})
	l, errL := t.FPDFText_GetCharBox(&requests.FPDFText_GetCharBox{TextPage: t.handle, Index: letter})
	if errA != nil || errL != nil {
		return false
	}
	// Over a narrow letter an accent stands out on both sides.
	return min(a.Right, l.Right)-max(a.Left, l.Left) > min(a.Right-a.Left, l.Right-l.Left)/2
}

// fontCode is a glyph. With no font it stands for that code in any.
type fontCode struct {
	font string
	code int
}

// ligaturesOf returns the letters of those glyphs of a page that are named as Adobe's Glyph List Specification has it,
// such as f_f_i, which PDFium does not read. It has no call for their names, so they are taken from a copy of the page.
func (d *document) ligaturesOf(index int) map[fontCode]string {
	f, err := d.copyOfPage(index)
	if err != nil {
		return nil
	}
	ligatures := map[fontCode]string{}
	var visit func(o object)
	visit = func(o object) {
		entries, _ := o.(dictionary)
		code := 0
		for _, item := range f.list(f.dictionary(entries["Encoding"])["Differences"]) {
			glyph, isName := item.(name)
			if !isName {
				code = f.integer(item, 0)
				continue
			}
			if letters := lettersOf(string(glyph)); letters != "" {
				ligatures[fontCode{spelling(f.direct(entries["BaseFont"])), code}], ligatures[fontCode{code: code}] = letters, letters
			}
			code++
		}
		for _, value := range entries {
			visit(value)
		}
	}
	for _, o := range f.objects {
		visit(o)
	}
	return ligatures
}

func lettersOf(glyph string) (letters string) {
	stem, _, _ := strings.Cut(glyph, ".")
	if !strings.Contains(stem, "_") {
		return ""
	}
	for part := range strings.SplitSeq(stem, "_") {
		code, err := strconv.ParseUint(strings.TrimPrefix(part, "uni"), 16, 16)
		switch {
		case len(part) == 1 || slices.Contains([]string{"ff", "fi", "fl"}, part):
			letters += part
		case strings.HasPrefix(part, "uni") && err == nil:
			letters += string(rune(code))
		default:
			return ""
		}
	}
	return letters
}

// asTyped replaces the radicals that fonts share their glyphs with by the ideographs that people type.
func asTyped(r rune) rune {
	// Unicode gives those of the supplement no decomposition. These are the ones that are whole characters.
	const radicals, ideographs = "⺠⻁⻄⻅⻆⻉⻋⻑⻒⻓⻔⻘⻙⻚⻛⻜⻝⻢⻣⻤⻥⻦⻧⻨⻩⻫⻬⻭⻮⻯⻰⻲⻳", "民虎西见角贝车長镸长门青韦页风飞食马骨鬼鱼鸟卤麦黄斉齐歯齿竜龙亀龟"
	if r < 0x2e80 || r > 0x2fdf {
		return r
	}
	if at := slices.Index([]rune(radicals), r); at >= 0 {
		return []rune(ideographs)[at]
	}
	return []rune(norm.NFKC.String(string(r)))[0]
}
