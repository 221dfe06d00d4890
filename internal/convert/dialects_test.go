package convert

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sheaf/sheaf/internal/decode/container"
	"github.com/sheaf/sheaf/internal/encode/paging"
)

// rawMember is a member of a tar file as the oldest programs wrote it. Its size field may be given any text.
func rawMember(name string, kind byte, link, size, body string) []byte {
	header := make([]byte, tarBlock)
	copy(header, name)
	copy(modeField.of(header), "   640 ")
	copy(ownersField.of(header), "-1 nobody")
	copy(sizeField.of(header), size)
	copy(header[typeAt:], string(kind)+link)
	_, signed := sums(header)
	checksumField.set(header, signed)
	return slices.Concat(header, []byte(body), make([]byte, tarPadding(int64(len(body)))))
}

func TestTarDialects(t *testing.T) {
	const text = "-rw-r----- text"
	file, end := rawMember("a", 0, "", "4", "text"), make([]byte, 2*tarBlock)
	extension := func(kind byte, body string) []byte {
		return rawMember("x", kind, "", fmt.Sprintf("%o", len(body)), body)
	}
	for name, c := range map[string]struct {
		parts  [][]byte
		want   map[string]string
		notice string
	}{
		"signed checksum":    {[][]byte{rawMember("é", '0', "", " 4 x", "text"), end}, map[string]string{"é": text}, ""},
		"folder by its name": {[][]byte{rawMember("d/", '0', "", "", ""), end}, map[string]string{"d": "drw-r-----"}, ""},
		"Solaris":            {[][]byte{extension('X', "10 path=b\n"), extension('A', "user::rw-"), file, end}, map[string]string{"b": text}, ""},
		"bad pax values":     {[][]byte{extension('x', "11 uid=abc\n11 mtime=x\n10 path=b\n\x00"), file, end}, map[string]string{"b": text}, ""},
		"malformed pax":      {[][]byte{extension('x', "99 path=b\n"), file, end}, map[string]string{"a": text}, "malformed"},
		"link with a size":   {[][]byte{file, rawMember("b", '1', "a", "4", ""), end}, map[string]string{"a": text, "b": text}, ""},
		"link with contents": {[][]byte{file, rawMember("b", '1', "a", "4", "text"), end}, map[string]string{"a": text, "b": text}, ""},
		"unknown type":       {[][]byte{rawMember("a", 'Q', "", "4", "text"), end}, map[string]string{"a": text}, "unknown type 'Q'"},
		"bytes in the mark":  {[][]byte{file, end[1:], []byte("\n")}, map[string]string{"a": text}, ""},
		"two in one":         {[][]byte{file, end, rawMember("b", 0, "", "", ""), end}, map[string]string{"a": text}, "--ignore-zeros"},
		"empty":              {[][]byte{end}, map[string]string{}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			tree, notices := unpack(t, slices.Concat(c.parts...))
			if expect(t, tree, c.want); !strings.Contains(notices, c.notice) || c.notice == "" && notices != "" {
				t.Errorf("the notices are %q", notices)
			}
		})
	}
}

func TestNamesInACodePage(t *testing.T) {
	for _, c := range []struct{ name, charset, given, want string }{
		{name: "Größe/café", charset: "ibm437"},
		{name: "Größe/café", charset: "ibm437", given: "windows-1252"},
		{name: "Größe/café", charset: "windows-1252", given: "windows-1252"},
		{name: "予定表/ソフト", charset: "shift_jis", given: "shift_jis"},
		{name: "Отчёт/план", charset: "ibm866", given: "windows-1251"},
		{name: "Отчёт/план", charset: "windows-1251", given: "windows-1251"},
		{name: "Отчёты за прошлый год/список сотрудников", charset: "ibm866"},
		{name: "绳结", charset: "gbk", want: "╔■╜ß"},
	} {
		raw := must(paging.Legacy(c.charset).NewEncoder().String(c.name))
		files := [][]byte{zipOf(zip.FileHeader{Name: raw})}
		if c.given == c.charset {
			files = append(files, tarOf(tar.Header{Name: raw}))
		}
		for _, file := range files {
			notices := ""
			tree := must(Unpack(t.Context(), bytes.NewReader(file), Options{Encoding: c.given, Notice: func(s string) { notices += s }}))
			want, unknown := c.name, c.want != ""
			if unknown {
				want = c.want
			}
			if _, err := tree.Stat(want); err != nil || strings.Contains(notices, "--encoding") != unknown {
				t.Errorf("%+v: got %q, and the notices %q", c, describe(t, tree), notices)
			}
			check(t, tree.Close())
		}
	}
}

func TestDOSTimeIsLocal(t *testing.T) {
	local := time.Local
	time.Local = time.FixedZone("", -6*60*60)
	defer func() { time.Local = local }()
	dosOnly := zip.FileHeader{Name: "dos", ModifiedDate: 44<<9 | 1<<5 | 15, ModifiedTime: 12 << 11} //nolint:staticcheck // they are what is tested
	withUTC := dosOnly
	withUTC.Name, withUTC.Extra = "utc", le.AppendUint32([]byte("UT\x05\x00\x01"), 1e9)
	tree, _ := unpack(t, zipOf(dosOnly, withUTC))
	for name, want := range map[string]time.Time{"dos": time.Date(2024, 1, 15, 18, 0, 0, 0, time.UTC), "utc": time.Unix(1e9, 0)} {
		if got := must(fs.Stat(tree, name)).ModTime(); !got.Equal(want) {
			t.Errorf("%s has the time %v", name, got)
		}
	}
}

// repeatedZip has one member, whose data is damaged, and lists it so many times with that size.
func repeatedZip(count int, size uint64) []byte {
	local := append([]byte(zipLocalMagic), make([]byte, zipLocalSize)...)
	entry := append([]byte(zipMemberMagic), make([]byte, zipMemberSize-len(zipMemberMagic))...)
	le.PutUint32(entry[24:], math.MaxUint32)
	le.PutUint16(entry[30:], 12)
	directory := bytes.Repeat(le.AppendUint64(append(entry, zip64Field, 0, 8, 0), size), count)
	end := append([]byte(zipEndMagic), make([]byte, zipEndSize-len(zipEndMagic))...)
	le.PutUint32(end[12:], uint32(len(directory)))
	le.PutUint32(end[16:], uint32(len(local)))
	return slices.Concat(local, directory, end)
}

func TestZipThatIsTooLargeIsRefusedFromItsDirectory(t *testing.T) {
	cases := map[string][]byte{
		"it has 2,097,153 names": repeatedZip(container.MaxEntries+1, 0),
		"overlap, as those of a zip bomb do, and would need 5,000 bytes": repeatedZip(5000, 1),
	}
	if temporaryRoom() < 5e17 {
		cases["needs 500,000,000,000,000,000 bytes (500 PB) in "] = repeatedZip(5000, 1e14)
		cases["needs 9,223,372,036,854,775,807 bytes"] = repeatedZip(2, 1<<63)
	}
	for want, file := range cases {
		u := unpacker{room: temporaryRoom()} // with no spool, so that nothing can be stored
		if err := u.readZipAt(bytes.NewReader(file), int64(len(file))); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
