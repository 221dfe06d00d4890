package paging

import (
	"bytes"
	"strings"
	"testing"
)

const russian = "Прежде чем выйти в море, проверьте все узлы на парусах и запишите погоду в судовой журнал.\n"

func encoded(t *testing.T, charsetName, text string) []byte {
	t.Helper()
	raw, err := Legacy(charsetName).NewEncoder().Bytes([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return raw
}

func TestGuessFindsTheCharset(t *testing.T) {
	for text, charsets := range map[string]string{
		russian: "windows-1251 koi8-r ibm866 iso-8859-5 x-mac-cyrillic",
		"Перш ніж вийти в море, перевірте всі вузли на вітрилах і запишіть їх стан.":                                        "windows-1251 koi8-u",
		"出海之前，我们要检查船上所有的绳结，并且把天气的变化写在日志里面。":                                                                                 "gbk",
		"出海之前，我們要檢查船上所有的繩結，並且把天氣的變化寫在日誌裡面。":                                                                                 "big5",
		"海に出る前に、ロープの結び目をすべて確かめて、天気を日誌に書いてください。":                                                                             "shift_jis euc-jp",
		"바다로 나가기 전에 모든 매듭을 확인하고 날씨를 일지에 적어야 합니다.":                                                                           "euc-kr",
		"Πριν βγείτε στη θάλασσα, ελέγξτε όλους τους κόμπους και γράψτε τον καιρό.":                                         "windows-1253",
		"לפני היציאה לים יש לבדוק את כל הקשרים ולרשום את מזג האוויר ביומן":                                                  "windows-1255",
		"قبل الخروج إلى البحر يجب فحص جميع العقد وكتابة حالة الطقس في الدفتر":                                               "windows-1256",
		"ก่อนออกทะเล ให้ตรวจเงื่อนทุกเงื่อนและจดสภาพอากาศลงในสมุดบันทึกของเรือด้วย":                                         "windows-874",
		"Żeglarz wiąże węzły, zanim wypłynie; później śledzi pogodę, bo może się zmienić część dnia.":                       "windows-1250 iso-8859-2",
		"Denize çıkmadan önce bütün düğümleri gözden geçirin ve hava değişimini kayıt altına alın; dönüşte çapayı yıkayın.": "windows-1254",
	} {
		for want := range strings.FieldsSeq(charsets) {
			if got, doubtful := Guess(encoded(t, want, "<p>"+text+"</p>")); got != want || doubtful {
				t.Errorf("%s was taken for %s, doubtful %v: %s", want, got, doubtful, text)
			}
		}
	}
}

func TestGuessDoubtsOnlyWhatLooksGarbled(t *testing.T) {
	for _, c := range []struct {
		charset, text string
		doubtful      bool
	}{
		{"windows-1252", "L’été dernier, « Noël » a été créée à Besançon : un cœur naïf.", false},
		{"windows-1252", "Größere Änderungen für die Straße – „überall“.", false},
		{"windows-1252", "¿Qué pasó, señor? ¡Atenção às informações! Nº 1ª", false},
		{"windows-1252", "Það er óþægilegt að þýða þessi orð.", false},
		{"windows-1252", "© Acme™: 5 °C, 3 m², ½ µs, £4—“cheap”… ••••• ±1", false},
		{"windows-1252", "Søren Ågård, José Muñoz, Hélène Müller, João Araújo, Björk Guðmundsdóttir", false},
		{"windows-1251", "Привет", true},
		{"gbk", "绳结 帆船", true},
		{"shift_jis", "ロープ", true},
		{"windows-1250", "Żeglarz wiąże węzły", true},
		{"macintosh", "Größere Änderungen für die Straße, créée après", true},
	} {
		if got, doubtful := Guess(encoded(t, c.charset, c.text)); got != defaultCharset || doubtful != c.doubtful {
			t.Errorf("%s: got %s, doubtful %v", c.text, got, doubtful)
		}
	}
}

func TestCharsetIsGuessedWhereItFirstShowsUnlessItIsGiven(t *testing.T) {
	ascii := bytes.Repeat([]byte("plain\n"), 30_000)
	file := append(ascii, encoded(t, "koi8-r", russian)...)
	for given, want := range map[string]string{"": "koi8-r", "latin1": "windows-1252"} {
		kind, err := Sniff("log.txt", file[:pageSize], given)
		if err != nil {
			t.Fatal(err)
		}
		var last Page
		for splitter := NewSplitter(bytes.NewReader(file), kind); err == nil && last.Charset == ""; {
			last, err = splitter.Next()
		}
		if last.Charset != want || last.Doubtful {
			t.Errorf("given %q: the last page is in %q, doubtful %v", given, last.Charset, last.Doubtful)
		}
	}
}

func FuzzGuess(f *testing.F) {
	f.Add([]byte("\xcf\xf0\xe8\xe2\xe5\xf2 caf\xe9"))
	f.Fuzz(func(t *testing.T, text []byte) {
		if name, doubtful := Guess(text); Legacy(name) == nil || doubtful && name != defaultCharset {
			t.Errorf("got %q, doubtful %v", name, doubtful)
		}
	})
}
